#include "model/channels.h"

#include "base/geometry.h"

#include <string.h>

static vec3s normal_of(const uint8_t *texel) {
    return glms_vec3_subs(glms_vec3_divs(VEC3(texel[0], texel[1], texel[2]), 127.5F), 1);
}

// Nearly all normal maps are, so a sample decides.
static bool is_of_unit_vectors(const Image *image) {
    const size_t size = image_size_in_bytes(image);
    size_t strays = 0;
    size_t tried = 0;
    for (size_t at = 0; at<size; at += size> 65536 ? 4 * 61 : 4, tried++) {
        strays += fabsf(glms_vec3_norm(normal_of(image->pixels + at)) - 1) > 0.05F;
    }
    return strays * 20 <= tried;
}

static void make_unit_vectors(const Image *image) {
    for (size_t at = 0; at < image_size_in_bytes(image); at += 4) {
        const vec3s normal = glms_vec3_normalize(normal_of(image->pixels + at));
        image->pixels[at] = (uint8_t)(normal.x * 127.5F + 128);
        image->pixels[at + 1] = (uint8_t)(normal.y * 127.5F + 128);
    }
}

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
    if (wanted != READS_RED && wanted != READS_RED_GREEN && wanted != READS_GREEN_BLUE) {
        return;
    }
    const bool strays =
        texture->request.use == TEXTURE_NORMAL && !is_of_unit_vectors(&texture->levels[0]);
    for (int level = 0; level < texture->level_count; level++) {
        if (strays) {
            make_unit_vectors(&texture->levels[level]);
        }
        pack_level(&texture->levels[level], wanted == READS_GREEN_BLUE,
                   wanted == READS_RED ? 1 : 2);
    }
    texture->packed = wanted;
    texture->hash = HASH_VALUE(texture->hash, wanted);
}
