// Turns the objects that a scene describes into nodes, drawables and materials, and loads files.
#pragma once

#include "scene/scene.h"

bool scene_assemble(Scene *scene, Error *error);
