// Warns of the parts of models that have maps but no texture coordinates.
#pragma once

#include "scene/scene.h"

// Call it after the textures are loaded. False when memory runs out.
bool missing_uvs_warn(Scene *scene);
