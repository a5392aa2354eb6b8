// Decodes the buffer views of KHR_meshopt_compression and of EXT_meshopt_compression, its subset.
#pragma once

#include "import/gltf/reader.h"

// `json` is the extension's object, and `packed` the bytes that it names. The result has no data
// after a failure. It also has none, without a failure, if libmeshoptimizer is too old for them.
Bytes gltf_decode_meshopt(Gltf *gltf, const json_object *json, Bytes packed);
