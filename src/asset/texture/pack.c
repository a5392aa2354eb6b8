#include "asset/texture/pack.h"

#include <stdlib.h>
#include <string.h>

static void pack_level(uint8_t *out, const Image *image, unsigned channels) {
    const size_t size = image_size_in_bytes(image);
    if (channels == READS_RED) {
        for (size_t i = 0; i < size / 4; i++) {
            out[i] = image->pixels[i * 4];
        }
    } else if (channels == READS_GREEN_BLUE) {
        for (size_t i = 0; i < size / 4; i++) {
            memcpy(out + i * 2, image->pixels + i * 4 + 1, 2);
        }
    } else {
        memcpy(out, image->pixels, size);
    }
}

bool pack_texture(Texture *texture) {
    const unsigned wanted = texture->wanted;
    const size_t shrink = wanted == READS_RED ? 4 : wanted == READS_GREEN_BLUE ? 2 : 1;
    size_t total = 0;
    for (int level = 0; level < texture->level_count; level++) {
        total += image_size_in_bytes(&texture->levels[level]) / shrink;
    }
    // A software renderer's copy of a texture is a little larger than ours. With this slack, the
    // block that one upload frees can hold the copy of the next texture.
    uint8_t *out = malloc(total + total / 128 + 1);
    if (!out) {
        return false;
    }
    Image *image = texture->levels;
    do {
        pack_level(out, image, wanted);
        free(image->pixels);
        image->pixels = out;
        out += image_size_in_bytes(image) / shrink;
    } while (++image < texture->levels + texture->level_count);
    if (shrink > 1) {
        texture->packed = wanted;
        texture->hash = HASH_VALUE(texture->hash, wanted);
    }
    return true;
}
