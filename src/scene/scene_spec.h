// A whole scene file, read and checked but with none of the files that it names loaded.
#pragma once

#include "scene/camera_spec.h"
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
    ImageSpec image;
    CameraSpec camera;
    RECORDS(CameraSpec) cameras;
    vec3s ambient;
    RECORDS(LightSpec) lights;
    RECORDS(MaterialSpec) materials;
    RECORDS(ObjectSpec) objects;
    AnimationSpec animation;
    TestSpec test;
} SceneSpec;

extern const Table scene_table;
