// Reads a scene and loads everything that it names.
#pragma once

#include "scene/build/request.h"

// Reads and checks the scene's own text, and loads nothing else. NULL on failure.
Scene *scene_read(const SceneRequest *request, Error *error);

// Like scene_read, and then loads the models, textures and other files.
Scene *scene_load(const SceneRequest *request, Error *error);
