// A glTF file's meshes, as a model's parts: one for each primitive that has something to draw.
#pragma once

#include "import/gltf/reader.h"

// Also reads the materials and variants that they use, and fills gltf->meshes.
bool gltf_read_meshes(Gltf *gltf);
