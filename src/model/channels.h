// Keeps only the channels of a texture that are read, which halves the memory of most maps.
#pragma once

#include "model/texture.h"

// With one or two channels in texture->wanted, packs each level's texels into that many bytes and
// sets texture->packed. A normal map that loses its blue is first made of unit vectors.
void channels_pack(Texture *texture);
