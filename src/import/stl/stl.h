// STL, as text or binary.
#pragma once

#include "asset/model.h"

// As model_load, except that the caller destroys the model after a failure.
bool stl_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
              Error *error);
