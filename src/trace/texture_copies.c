#include "trace/texture_copies.h"

#include "base/math/integer.h"
#include "image/srgb.h"

#include <string.h>

// Mirrors show colour maps. The other maps only shape a reflection, and can be smaller.
enum { MAX_COLOR_SIDE = 1024, MAX_DATA_SIDE = 512, COARSE_SIDE = 64 };

static size_t texel_size(unsigned packed) {
    return packed == READS_RED ? 1 : packed == READS_GREEN_BLUE ? 2 : 4;
}

static size_t level_size(const Image *level, unsigned packed) {
    return (size_t)level->width * (size_t)level->height * texel_size(packed);
}

static int first_level_within(const Image *levels, int count, int side) {
    int level = 0;
    while (level < count - 1 && max_int(levels[level].width, levels[level].height) > side) {
        level++;
    }
    return level;
}

static TextureCopy *copy_levels(const Texture *texture, const Image *levels) {
    const bool srgb = texture->request.use == TEXTURE_COLOR;
    const int first =
        first_level_within(levels, texture->level_count, srgb ? MAX_COLOR_SIDE : MAX_DATA_SIDE);
    size_t size = sizeof(TextureCopy);
    for (int i = first; i < texture->level_count; i++) {
        size += level_size(&levels[i], texture->packed);
    }
    TextureCopy *copy = malloc(size);
    if (!copy) {
        return NULL;
    }
    *copy = (TextureCopy){texture->hash, true, texture->packed, texture->level_count - first};
    for (int i = 0; i < 256; i++) {
        copy->linear[i] = srgb ? srgb_to_linear((float)i / 255) : (float)i / 255;
    }
    uint8_t *pixels = (uint8_t *)(copy + 1);
    for (int i = 0; i < copy->level_count; i++) {
        const Image *level = &levels[first + i];
        copy->levels[i] = (Image){level->width, level->height, pixels};
        memcpy(pixels, level->pixels, level_size(level, copy->packed));
        pixels += level_size(level, copy->packed);
    }
    copy->coarse_level = first_level_within(copy->levels, copy->level_count, COARSE_SIDE);
    return copy;
}

const TextureCopy *texture_copies_get(TextureCopies *copies, const Texture *texture,
                                      TexelHandoff *handoff, Error *error) {
    for (size_t i = 0; i < copies->count; i++) {
        if (copies->items[i]->hash == texture->hash) {
            copies->items[i]->used = true;
            return copies->items[i];
        }
    }
    const Texture *texels =
        texture->levels[0].pixels ? texture : texel_handoff_peek(handoff, texture, error);
    if (!texels) {
        return NULL;
    }
    TextureCopy *copy = copy_levels(texture, texels->levels);
    if (!(copy && ARRAY_PUSH(copies, copy)) && !FAIL_MEMORY(error)) {
        free(copy);
        return NULL;
    }
    return copy;
}

void texture_copies_sweep(TextureCopies *copies) {
    for (size_t i = copies->count; i-- > 0;) {
        if (copies->items[i]->used) {
            copies->items[i]->used = false;
        } else {
            free(copies->items[i]);
            copies->items[i] = copies->items[--copies->count];
        }
    }
}

void texture_copies_destroy(TextureCopies *copies) {
    for (size_t i = 0; i < copies->count; i++) {
        free(copies->items[i]);
    }
    free(copies->items);
    *copies = (TextureCopies){0};
}

static int wrap_texel(int texel, int size, Wrap wrap) {
    if (wrap == WRAP_CLAMP) {
        return max_int(min_int(texel, size - 1), 0);
    }
    const int period = wrap == WRAP_MIRROR ? 2 * size : size;
    texel = texel < 0 ? texel + period : texel < period ? texel : texel - period;
    return texel < size ? texel : period - 1 - texel;
}

static vec4s fetch(const TextureCopy *copy, const Image *level, const Sampling *sampling, int x,
                   int y) {
    const size_t index =
        (size_t)wrap_texel(y, level->height, sampling->wrap[1]) * (size_t)level->width +
        (size_t)wrap_texel(x, level->width, sampling->wrap[0]);
    const uint8_t *bytes = level->pixels + index * texel_size(copy->packed);
    const float *linear = copy->linear;
    return copy->packed == READS_RED ? glms_vec4(glms_vec3_broadcast(linear[bytes[0]]), 1)
           : copy->packed            ? (vec4s){{0, linear[bytes[0]], linear[bytes[1]], 1}}
                          : (vec4s){{linear[bytes[0]], linear[bytes[1]], linear[bytes[2]],
                                     (float)bytes[3] / 255}};
}

// Brings a coordinate into one period of the wrap mode.
static float wrap_coordinate(float x, Wrap wrap) {
    if (!(fabsf(x) < 1e6F)) {
        return 0;
    }
    const float period = wrap == WRAP_MIRROR ? 2 : 1;
    return wrap == WRAP_CLAMP ? glm_clamp_zo(x) : x - period * floorf(x / period);
}

// Pictures are stored top row first, so v is flipped.
static vec2s transform_uv(const Sampling *sampling, vec2s uv) {
    uv = glms_vec2_mul(uv, sampling->scale);
    uv = glms_vec2_add(sampling->turn == 0 ? uv : glms_vec2_rotate(uv, sampling->turn),
                       sampling->offset);
    return (vec2s){
        {wrap_coordinate(uv.x, sampling->wrap[0]), wrap_coordinate(1 - uv.y, sampling->wrap[1])}};
}

static vec4s bilinear(const TextureCopy *copy, const Image *level, const Sampling *sampling,
                      vec2s at) {
    const int x = (int)(at.x + 0.5F) - 1;
    const int y = (int)(at.y + 0.5F) - 1;
    vec4s rows[2];
    for (int i = 0; i < 2; i++) {
        rows[i] =
            glms_vec4_lerp(fetch(copy, level, sampling, x, y + i),
                           fetch(copy, level, sampling, x + 1, y + i), at.x - 0.5F - (float)x);
    }
    return glms_vec4_lerp(rows[0], rows[1], at.y - 0.5F - (float)y);
}

static int level_for(const TextureCopy *copy, const Sampling *sampling, float footprint) {
    float texels = footprint * glm_max(fabsf(sampling->scale.x) * (float)copy->levels[0].width,
                                       fabsf(sampling->scale.y) * (float)copy->levels[0].height);
    int level = 0;
    for (; texels > 1.5F && level < copy->level_count - 1; level++) {
        texels /= 2;
    }
    return level;
}

vec4s texture_copy_sample(const TextureCopy *copy, const Sampling *sampling, vec2s uv,
                          float footprint) {
    const bool coarse = isinf(footprint);
    const Image *level =
        &copy->levels[coarse ? copy->coarse_level : level_for(copy, sampling, footprint)];
    const vec2s at = glms_vec2_mul(transform_uv(sampling, uv),
                                   (vec2s){{(float)level->width, (float)level->height}});
    return coarse || sampling->filter == FILTER_NEAREST
               ? fetch(copy, level, sampling, (int)at.x, (int)at.y)
               : bilinear(copy, level, sampling, at);
}
