// Warns about model parts that have texture maps but no texture coordinates.
#pragma once

#include "scene/scene.h"

// Call this after the textures are loaded. Returns false when memory runs out.
bool missing_uvs_warn(Scene *scene);
