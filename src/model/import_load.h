// The formats of import_format.h. assimp reads them in a child process (import_child.h), and
// nothing that comes back from there is trusted.
#pragma once

#include "model/model.h"

// As model_load, except that the caller destroys the model after a failure.
bool import_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                 Error *error);
