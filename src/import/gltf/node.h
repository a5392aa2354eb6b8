// Reads a glTF file's nodes, with their skins and instances, and its scenes.
#pragma once

#include "import/gltf/reader.h"

// Call this after gltf_read_meshes.
bool gltf_read_nodes(Gltf *gltf);
