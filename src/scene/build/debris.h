// Leaves a model's distant debris out of what is framed.
#pragma once

#include "scene/scene.h"

// Sets Drawable.framed wherever a model has debris, and warns of it. Returns false when memory runs
// out.
bool debris_mark(Scene *scene);
