// Loads the formats listed in formats.h. assimp reads them in a child process (child.h), whose
// output is treated as untrusted.
#pragma once

#include "asset/model.h"

// As model_load, except that the caller destroys the model after a failure.
bool import_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                 Error *error);
