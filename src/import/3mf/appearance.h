// Works out how a triangle looks from its properties.
#pragma once

#include "import/3mf/materials.h"

typedef struct {
    size_t material; // An index into Model.materials.
    bool has_uvs;
    vec2s uvs[3];
    vec4s colors[3]; // All zero if it has no vertex colours.
} Appearance;

bool appearance_of(Materials *materials, const Object *object, const Triangle *triangle,
                   Appearance *appearance, Error *error);
