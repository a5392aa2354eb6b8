// Camera poses from a NeRF-style transforms.json.
#pragma once

#include "base/arena.h"
#include "base/math/geometry.h"
#include "base/warnings.h"

// A pinhole camera, in the pixels of a picture of `size`.
typedef struct {
    vec2s focal; // orthographic: pixels a unit; 0 if the file says nothing of the lens
    vec2s center, size;
    bool orthographic;
} Pinhole;

typedef struct {
    vec3s position;
    vec4s rotation; // a unit quaternion; unturned, the camera looks along -Z with +Y up
    Pinhole lens;
} RecordedPose;

typedef struct {
    const RecordedPose *items; // one a frame
    size_t count;
    int size[2]; // of the file's pictures; 0 if it does not say
} Poses;

// `image_size` stands in where the file gives no size.
bool poses_load(Poses *poses, const char *path, const int image_size[2], Arena *arena,
                Warnings *warnings, Error *error);
