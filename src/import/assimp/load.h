// The formats of formats.h. assimp reads them in a child process (child.h), and
// nothing that comes back from there is trusted.
#pragma once

#include "asset/model.h"

// As model_load, except that the caller destroys the model after a failure.
bool import_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                 Error *error);
