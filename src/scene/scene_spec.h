// A whole scene file, read and checked but with none of the files that it names loaded.
#pragma once

#include "scene/camera_spec.h"
#include "scene/fog_spec.h"
#include "scene/image_spec.h"
#include "scene/light_spec.h"
#include "scene/object_spec.h"
#include "scene/test_spec.h"

enum { SCENE_VERSION = 1, MAX_FRAME = 9999999 };

typedef struct {
    Record record;
    float fps, duration;
} AnimationSpec;

typedef struct {
    Record record;
    int version;
    const char *schema, *description;
    int values; // only a place for the key; see named_values_read
    ImageSpec image;
    CameraSpec camera;
    RECORDS(CameraSpec) cameras;
    vec3s up;
    vec3s ambient;
    const FogSpec *fog;
    RECORDS(LightSpec) lights;
    RECORDS(MaterialSpec) materials;
    RECORDS(ObjectSpec) objects;
    AnimationSpec animation;
    TestSpec test;
} SceneSpec;

extern const Table scene_table;
