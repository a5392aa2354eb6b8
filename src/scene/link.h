// Ties a scene's camera and lights to its assembled objects, and works out how long it runs.
#pragma once

#include "scene/scene.h"

bool scene_link(Scene *scene, Error *error);
