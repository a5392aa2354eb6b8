// Loads a Wavefront OBJ file and the MTL libraries that it refers to.
#pragma once

#include "asset/model.h"

// As model_load, except that the caller destroys the model after a failure.
bool obj_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
              Error *error);
