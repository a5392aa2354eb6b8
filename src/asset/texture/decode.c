#include "asset/texture/decode.h"

#include "asset/texture/mipmap.h"
#include "asset/texture/pack.h"
#include "asset/texture/texels.h"

#include <stdlib.h>
#include <string.h>

static bool read_picture(const TextureRequest *request, Image *image, Error *error) {
    if (request->supplied) {
        if (!image_create(image, request->supplied->width, request->supplied->height, error)) {
            return false;
        }
        memcpy(image->pixels, request->supplied->pixels, image_size_in_bytes(image));
        return true;
    }
    return request->bytes ? image_decode(image, request->bytes, request->size, request->path, error)
                          : image_load(image, request->path, error);
}

bool texture_decode(const Texture *texture, unsigned channels, Texture *loaded, Error *error) {
    const TextureRequest *request = &texture->request;
    *loaded = (Texture){*request, .in_model = texture->in_model, .wanted = channels};
    Image *image = &loaded->levels[0];
    if (!read_picture(request, image, error)) {
        return false;
    }
    loaded->level_count = 1;
    if (texels_convert(image, request, error)) {
        loaded->coverage = texels_coverage(image, request->use);
        const int layout[] = {(int)request->use, request->alpha == TEXTURE_ALPHA_BLENDED,
                              image->width, image->height};
        loaded->hash = hash_bytes(HASH_VALUE(0, layout), image->pixels, image_size_in_bytes(image));
        if (mipmap_build(loaded, error) && (pack_texture(loaded) || FAIL_MEMORY(error))) {
            return true;
        }
    }
    // The levels are not packed yet, so each has its own block.
    for (int i = 0; i < TEXTURE_MAX_LEVELS; i++) {
        image_destroy(&loaded->levels[i]);
    }
    error_prefix(error, "%s", request->path);
    return false;
}
