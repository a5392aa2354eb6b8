// Decodes a texture's picture, converts it for its use, and builds its mipmaps.
#pragma once

#include "asset/texture/texture.h"

// Makes `loaded` a copy of `texture` with freshly decoded levels. It borrows the request.
// `channels` are those that it must keep, or 0 for all.
bool texture_decode(const Texture *texture, unsigned channels, Texture *loaded, Error *error);
