// Keeps only the channels of a texture that are read, which halves the memory of some maps.
#pragma once

#include "model/texture.h"

// With one or two channels in texture->wanted, packs each level's texels into that many bytes and
// sets texture->packed. Normal maps keep all three, since a z worked out after filtering flattens
// them.
void channels_pack(Texture *texture);
