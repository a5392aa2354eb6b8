// Loads a model file in any supported format, chosen by its extension.
#pragma once

#include "asset/model.h"

// Whether the extension is that of a format which model_load reads.
bool model_is_supported(const char *path);

// Whether the file's format has a node hierarchy, and so may contain cameras.
bool model_has_hierarchy(const char *path);

// Appends the supported extensions to the error's message, as " .obj, .gltf".
void model_list_formats(Error *error);

// Fills a zeroed model. Its textures are requested from `textures` but not yet loaded, and
// `textures` must outlive the model. Problems that are not fatal, such as a missing material
// library, are added to `warnings`.
bool model_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                Error *error);
