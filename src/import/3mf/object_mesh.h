// Converts the mesh of an object to parts.
#pragma once

#include "import/3mf/materials.h"

// Adds a part for each material of the object. `transform` takes the stored vertices, from which
// Object.origin has been subtracted, to the space of the parts.
bool object_add_parts(Materials *materials, const Object *object, const Transform *transform,
                      Error *error);
