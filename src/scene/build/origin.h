// Chooses the origin that keeps a scene with far-away models precise.
#pragma once

#include "scene/scene.h"

// Sets Scene.is_far, Scene.origin and Scene.instance_origins of an assembled scene. Returns false
// when memory runs out.
bool origin_choose(Scene *scene);
