// Loads glTF 2.0. The contents, not the extension, decide whether a file is read as JSON or GLB.
#pragma once

#include "asset/model.h"

// As model_load, except that the caller destroys the model after a failure.
bool gltf_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
               Error *error);
