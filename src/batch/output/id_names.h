// What the ids of a scene stand for.
#pragma once

#include "scene/scene.h"

// Refuses a scene whose ids do not fit in 16 bits.
bool id_names_check(const Scene *scene, Error *error);

// Appends the JSON of a.id.json.
void id_names_write(const Scene *scene, Buffer *out);
