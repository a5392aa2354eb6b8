// Loads a model file in any supported format, chosen by its extension.
#pragma once

#include "asset/model.h"

// Whether the extension is that of a format which model_load reads.
bool model_is_supported(const char *path);

// Whether that format has nodes, and so perhaps cameras.
bool model_has_hierarchy(const char *path);

// Appends the extensions of those formats to a message, as " .obj, .gltf".
void model_list_formats(Error *error);

// Fills a zeroed model. Its textures are only requested from `textures`, which must outlive it.
// What can be done without, such as a missing material library, adds to `warnings`.
bool model_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                Error *error);
