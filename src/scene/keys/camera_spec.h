// A camera, as a scene describes it.
#pragma once

#include "scene/keys/model_spec.h"
#include "scene/keys/rotation_spec.h"

typedef struct {
    Record record;
    RECORDS(vec3s) points;
    int closed;
    float duration, speed; // count only if given
    int ease;
    Repeat repeat;
    float look_ahead;
} PathSpec;

typedef struct {
    Record record;
    float duration;
    float forward, right, rise, turn, pitch;
    int ease;
} LegSpec;

typedef struct {
    Record record;
    float fx, fy, cx, cy;
    int size[2];
} IntrinsicsSpec;

typedef struct {
    Record record;
    int seed;
    vec2s min, max; // on the Ground
    float speed, turn_speed;
    vec2s turn; // least and most
    float clearance;
    float step; // counts only if given
} WanderSpec;

typedef struct {
    Record record;
    vec3s position, target, up;
    const char *look_at, *parent;
    float fov;
    float ortho_height; // counts only if given; 0 to fit
    const IntrinsicsSpec *intrinsics;
    float near, far; // count only if given
    float azimuth, elevation, margin;
    const PathSpec *path;
    const char *poses;
    Choice from_model; // counts only if given
    RECORDS(LegSpec) tour;
    const WanderSpec *wander;
    const RotationSpec *orbit;
} CameraSpec;

extern const Table camera_table;

// Whether nothing says where it stands, so that it must frame the scene.
bool camera_is_framed(const CameraSpec *camera);
