// Copies of the smaller levels of textures, for rays to read. A scene's own texels may have been
// freed once they were uploaded.
#pragma once

#include "asset/material/material.h"
#include "asset/texture/handoff.h"

typedef struct {
    Hash hash;
    bool used;
    unsigned packed; // As in Texture.
    int level_count;
    int coarse_level;  // The first that is small enough to stay in the processor's cache.
    float linear[256]; // The value of each byte in red, green and blue.
    Image levels[TEXTURE_MAX_LEVELS]; // The pixels of all levels follow this struct in memory.
} TextureCopy;

// A zeroed one is empty.
typedef ARRAY(TextureCopy *) TextureCopies;

// Returns the copy of a loaded texture, which lasts until a sweep finds it unused. NULL on failure.
const TextureCopy *texture_copies_get(TextureCopies *copies, const Texture *texture,
                                      TexelHandoff *handoff, Error *error);

// Frees the copies that nothing has asked for since the last sweep.
void texture_copies_sweep(TextureCopies *copies);
void texture_copies_destroy(TextureCopies *copies);

// Returns linear values, filtered over a width of `footprint` in UV space. An infinite footprint
// reads one texel of the coarse level, which is much faster.
vec4s texture_copy_sample(const TextureCopy *copy, const Sampling *sampling, vec2s uv,
                          float footprint);
