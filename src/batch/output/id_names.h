// The JSON file that maps the values in an object id image to the scene's objects.
#pragma once

#include "scene/scene.h"

// Refuses a scene whose ids do not fit in 16 bits.
bool id_names_check(const Scene *scene, Error *error);

// Appends the contents of NAME.id.json to `out`.
void id_names_write(const Scene *scene, Buffer *out);
