// A glTF file's nodes, with their skins and instances, and its scenes.
#pragma once

#include "import/gltf/reader.h"

// The meshes must have been read.
bool gltf_read_nodes(Gltf *gltf);
