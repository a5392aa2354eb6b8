// The blocks of 4x4 texels that ETC1S and UASTC encode.
#pragma once

#include "image/image.h"

#include <string.h>

// RGBA, row by row.
typedef struct {
    uint8_t texels[16][4];
} TexelBlock;

// Returns the number of blocks that cover a side of a picture.
static inline size_t blocks_along(int texels) {
    return ((size_t)texels + 3) / 4;
}

// Texels beyond the picture's edges are padding, and are left out.
static inline void block_store(const TexelBlock *block, size_t column, size_t row, Image *image) {
    const int x = (int)column * 4;
    const int y = (int)row * 4;
    for (int i = 0; i < 4 && y + i < image->height; i++) {
        const void *from = (const uint8_t *)block + (size_t)i * 16;
        if (x + 4 <= image->width) {
            memcpy(image_pixel(image, x, y + i), from, 16);
        } else {
            memcpy(image_pixel(image, x, y + i), from, (size_t)(image->width - x) * 4);
        }
    }
}
