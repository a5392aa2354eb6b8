// Checks meshes and textures from the host's memory, and copies them into an AssetStore.
#pragma once

#include "asset/store.h"

// The name is resolved like a file name in the scene, relative to `anchor`. The new asset hides any
// earlier one of that name.
bool supply_mesh(AssetStore *store, const char *anchor, const gnomon_mesh_desc *desc, Error *error);
bool supply_texture(AssetStore *store, const char *anchor, const gnomon_texture_desc *desc,
                    Error *error);

// With `keep`, these free the asset that the last supplied one hides. Otherwise they free the last.
void supply_end_mesh(AssetStore *store, bool keep);
void supply_end_texture(AssetStore *store, bool keep);
