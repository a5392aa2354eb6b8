// What to load a scene from.
#pragma once

#include "scene/scene.h"

typedef struct {
    const char *path;         // A scene, "-" for one on standard input, or a bare model.
    const Strings *overrides; // KEY=VALUE texts, applied in order. May be NULL.
    bool strict;              // See Warnings.
    bool turntable;           // See CameraSetup.
    const char *text; // If not NULL, the scene's JSON. `path` then only names it, and may be NULL.
    const Scene *previous; // If not NULL, the scene to start from, in place of `path` and `text`.
    // If not NULL, files are taken from this store and added to it. It must outlive the scene, and
    // the caller must call asset_store_end_build. Otherwise the scene has a store of its own.
    AssetStore *assets;
} SceneRequest;
