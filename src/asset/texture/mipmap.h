// The smaller levels of a texture.
#pragma once

#include "asset/texture/texture.h"

// Adds every level below levels[0], as the texture's use and coverage require. In a colour texture
// it also recolours the invisible texels that touch visible ones, in all levels.
bool mipmap_build(Texture *texture, Error *error);
