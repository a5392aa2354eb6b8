// A glTF file's materials, and the textures that they ask for.
#pragma once

#include "import/gltf/reader.h"

// Finds or adds the material that an object's "material" names, or else glTF's default one. Gives
// its index in the model.
bool gltf_material(Gltf *gltf, const json_object *user, size_t *index);
