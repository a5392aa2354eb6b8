// glTF's textures: their images, samplers and transforms.
#pragma once

#include "import/gltf/reader.h"

// Reads the textureInfo object `key` into `map`. Returns that object, or NULL if it is absent, so
// that the caller can read extra properties such as "scale".
const json_object *gltf_read_map(Gltf *gltf, const json_object *owner, const char *key,
                                 TextureRequest request, Map *map);
