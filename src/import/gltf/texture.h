// glTF's textures: their images and samplers.
#pragma once

#include "import/gltf/reader.h"

// Reads the textureInfo object `key` into `map`. Returns that object, or NULL if it is absent, so
// that the caller can read its transform.
const json_object *gltf_read_map(Gltf *gltf, const json_object *owner, const char *key,
                                 TextureRequest request, Map *map);
