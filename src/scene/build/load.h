// Reads a scene file and loads everything that it names.
#pragma once

#include "scene/scene.h"

typedef struct {
    const char *path;         // a scene, "-" for one on standard input, or a bare model
    const Strings *overrides; // KEY=VALUE, applied in order; may be NULL
    bool strict;              // see Warnings
    bool turntable;           // see SceneBounds
} SceneRequest;

// Reads and checks the scene's own text, and loads nothing else. NULL on failure.
Scene *scene_read(const SceneRequest *request, Error *error);

// scene_read, and then the models and textures.
Scene *scene_load(const SceneRequest *request, Error *error);
