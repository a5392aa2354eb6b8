// 3MF packages.
#pragma once

#include "asset/model.h"

// As model_load, except that the caller destroys the model after a failure. The file may also be a
// bare model, which is the XML that a package holds.
bool threemf_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                  Error *error);
