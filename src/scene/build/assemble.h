// Turns the objects that a scene describes into nodes, pieces and materials, loading their files.
#pragma once

#include "scene/scene.h"

bool scene_assemble(Scene *scene, Error *error);
