// Reads a glTF file's animations as clips.
#pragma once

#include "import/gltf/reader.h"

// Call this after gltf_read_nodes.
bool gltf_read_animations(Gltf *gltf);
