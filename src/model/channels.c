#include "model/channels.h"

#include <stdlib.h>
#include <string.h>

// `count` neighbouring channels from `first` on. Without memory for a copy, it is packed in place.
static void pack_level(Image *image, size_t first, size_t count) {
    const size_t texels = image_size_in_bytes(image) / 4;
    const uint8_t *in = image->pixels + first;
    const size_t size = texels * count;
    uint8_t *copy = size ? malloc(size) : NULL;
    uint8_t *out = copy ? copy : image->pixels;
    for (size_t i = 0; count == 1 && i < texels; i++) {
        out[i] = in[i * 4];
    }
    for (size_t i = 0; count == 2 && i < texels; i++) {
        memmove(out + i * 2, in + i * 4, 2);
    }
    if (copy) {
        free(image->pixels);
        image->pixels = copy;
    }
}

void channels_pack(Texture *texture) {
    const unsigned wanted = texture->wanted;
    if (wanted != READS_RED && wanted != READS_GREEN_BLUE) {
        return;
    }
    for (int level = 0; level < texture->level_count; level++) {
        pack_level(&texture->levels[level], wanted == READS_GREEN_BLUE,
                   wanted == READS_RED ? 1 : 2);
    }
    texture->packed = wanted;
    texture->hash = HASH_VALUE(texture->hash, wanted);
}
