// Decoded texels on their way to a renderer, kept outside the Scene.
//
// A renderer makes its own copy of each texture, so a scene that also kept the texels would double
// the memory. Instead they can wait here, and be freed as they are uploaded. This is only a cache:
// a renderer that comes second decodes the texture again.
#pragma once

#include "asset/texture/texture_set.h"

// A zeroed one is empty. Of each item, only the levels and the hash are used.
typedef ARRAY(Texture) TexelHandoff;

// Moves the texels of the set's model textures here, and frees those of textures that the set no
// longer has. The set must have `keeps_files`. If memory runs out, texels stay where they are.
void texel_handoff_collect(TexelHandoff *handoff, TextureSet *set);

// Fills `taken` with the texels of a texture that has none itself. The caller passes it to
// texture_free_texels. Fails if they must be decoded again and the file is gone or has changed.
bool texel_handoff_take(TexelHandoff *handoff, const Texture *texture, Texture *taken,
                        Error *error);

// The same, but the texels stay here. The result is valid until the next call. NULL on failure.
const Texture *texel_handoff_peek(TexelHandoff *handoff, const Texture *texture, Error *error);

void texel_handoff_destroy(TexelHandoff *handoff);
