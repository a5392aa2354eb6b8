// Reads a glTF file's meshes. Each primitive that has something to draw becomes a part of the
// model.
#pragma once

#include "import/gltf/reader.h"

// Also reads the materials and variants that the meshes use, and fills gltf->meshes.
bool gltf_read_meshes(Gltf *gltf);
