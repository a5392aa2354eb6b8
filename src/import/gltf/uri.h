// The "uri" of a glTF buffer or image: data in place, or a file's name.
#pragma once

#include "import/gltf/reader.h"

bool gltf_uri_is_data(const char *uri);

// Decodes the object's data URI into an empty buffer, which the caller frees after a failure too.
bool gltf_uri_data(Gltf *gltf, const json_object *object, Buffer *data);

// The file that the object's URI names, or where it was expected, for the caller to free. NULL on
// failure, which is what becomes of any URI with a scheme or a host.
char *gltf_uri_path(Gltf *gltf, const json_object *object);
