// Packs a decoded texture into the compact form in which it is uploaded.
#pragma once

#include "asset/texture/texture.h"

// Moves all levels into one block, which levels[0].pixels then owns. If only the red channel is
// wanted, or only green and blue, the others are dropped. Normal maps keep all three, since a z
// that is reconstructed after filtering flattens them. False when memory runs out, with the texture
// as it was.
bool pack_texture(Texture *texture);
