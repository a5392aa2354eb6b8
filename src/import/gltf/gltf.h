// glTF 2.0, as text or binary, whatever the file's name.
#pragma once

#include "asset/model.h"

// As model_load, except that the caller destroys the model after a failure.
bool gltf_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
               Error *error);
