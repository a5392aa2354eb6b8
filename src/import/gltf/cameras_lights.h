// Reads the cameras and punctual lights that are attached to a glTF file's nodes.
#pragma once

#include "import/gltf/reader.h"

// Call this after gltf_read_nodes.
bool gltf_read_cameras_and_lights(Gltf *gltf);
