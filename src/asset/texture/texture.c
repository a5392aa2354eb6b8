#include "asset/texture/texture.h"

#include <stdlib.h>

void texture_free_texels(Texture *texture) {
    free(texture->levels[0].pixels);
    for (int i = 0; i < texture->level_count; i++) {
        texture->levels[i].pixels = NULL;
    }
}
