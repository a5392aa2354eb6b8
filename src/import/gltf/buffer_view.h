// The bytes of a glTF file's buffer views. A buffer is only read once a view needs it.
#pragma once

#include "import/gltf/reader.h"

// Returns the decompressed bytes of the view that the object's "bufferView" refers to. The result's
// `data` is NULL on failure.
Bytes gltf_buffer_view(Gltf *gltf, const json_object *object);
