// Mipmap generation.
#pragma once

#include "asset/texture/texture.h"

// Generates all the mip levels from levels[0], filtered as the texture's use and alpha coverage
// require. In every level of a colour texture, it also bleeds colour into the fully transparent
// texels that are next to visible ones.
bool mipmap_build(Texture *texture, Error *error);
