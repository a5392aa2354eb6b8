// The cameras and punctual lights that a glTF file's nodes hold.
#pragma once

#include "import/gltf/reader.h"

// The nodes must have been read.
bool gltf_read_optics(Gltf *gltf);
