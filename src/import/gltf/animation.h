// A glTF file's animations, as clips.
#pragma once

#include "import/gltf/reader.h"

// The nodes must have been read.
bool gltf_read_animations(Gltf *gltf);
