// Resolves the "uri" of a glTF buffer or image, which is either inline data or a file name.
#pragma once

#include "import/gltf/reader.h"

bool gltf_uri_is_data(const char *uri);

// Decodes the object's data URI into an empty buffer, which the caller frees even after a failure.
bool gltf_uri_data(Gltf *gltf, const json_object *object, Buffer *data);

// Returns the path of the file that the object's URI refers to, or the expected path if the file is
// missing. The caller frees the result. Returns NULL on failure. A URI with a scheme or a host
// always fails.
char *gltf_uri_path(Gltf *gltf, const json_object *object);
