// The bytes of a glTF file's buffer views. A buffer is only read once a view needs it.
#pragma once

#include "import/gltf/reader.h"

// The view that an object's "bufferView" names, decompressed. Its data is NULL on failure.
Bytes gltf_view(Gltf *gltf, const json_object *user);
