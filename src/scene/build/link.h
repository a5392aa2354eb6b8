// Ties a scene's camera, lights and balls to its assembled objects, and works out how long it runs.
#pragma once

#include "scene/scene.h"

bool scene_link(Scene *scene, Error *error);
