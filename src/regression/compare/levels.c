#include "regression/compare/levels.h"

#include "regression/compare/ignored.h"
#include "regression/compare/lanes.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "split_row unpacks pixels by shifting");

bool row_cache_create(RowCache *cache, const Image *expected, const Image *actual,
                      const Tolerance *tolerance) {
    const int padded_width = (expected->width + BLOCK - 1) / BLOCK * BLOCK;
    const size_t stride = (size_t)padded_width + BLOCK;
    *cache = (RowCache){{expected, actual}, tolerance, padded_width};
    cache->storage = calloc(stride * 3 * 2 * 4, sizeof *cache->storage);
    if (!cache->storage) {
        return false;
    }
    uint16_t *next = cache->storage;
    for (int row = 0; row < 3; row++) {
        cache->rows[row].y = -1;
        for (int plane = 0; plane < 2 * 4; plane++, next += stride) {
            cache->rows[row].planes[plane / 4][plane % 4] = next + BLOCK / 2;
        }
    }
    return true;
}

void row_cache_destroy(RowCache *cache) {
    free(cache->storage);
    *cache = (RowCache){0};
}

SIMD_AVX2 static void split_row(const uint8_t *row, size_t width, uint16_t *const planes[4]) {
    uint32_t pixels[BLOCK] = {0};
    for (size_t x = 0; x < width; x += BLOCK) {
        if (x + BLOCK <= width) {
            memcpy(pixels, row + x * 4, sizeof pixels);
        } else {
            memcpy(pixels, row + x * 4, (width - x) * 4);
        }
        uint16_t block[4][BLOCK];
        for (int i = 0; i < BLOCK; i++) {
            const uint16_t red_green = (uint16_t)pixels[i];
            const uint16_t blue_alpha = (uint16_t)(pixels[i] >> 16);
            const uint16_t alpha = blue_alpha >> 8;
            block[0][i] = (uint16_t)((red_green & 255) * alpha);
            block[1][i] = (uint16_t)((red_green >> 8) * alpha);
            block[2][i] = (uint16_t)((blue_alpha & 255) * alpha);
            block[3][i] = (uint16_t)(UNITS_PER_STEP * alpha);
        }
        for (int c = 0; c < 4; c++) {
            memcpy(planes[c] + x, block[c], sizeof block[c]);
        }
    }
}

static uint32_t sample_16(const Image *image, size_t index) {
    return image->deep ? image->deep[index] : image->pixels[index] * 257U;
}

// Premultiplies 16-bit rows. The products must be rounded to fit 16 bits, but two products that
// differ are never rounded to the same value.
static void split_rows_16(const RowCache *cache, PlanarRow *row) {
    const size_t width = (size_t)cache->images[0]->width;
    const uint32_t divisor = 257 * 257;
    for (size_t x = 0; x < width; x++) {
        const size_t start = ((size_t)row->y * width + x) * 4;
        for (size_t c = 0; c < 4; c++) {
            uint32_t products[2];
            uint16_t rounded[2];
            for (int side = 0; side < 2; side++) {
                const Image *image = cache->images[side];
                products[side] = sample_16(image, start + 3) *
                                 (c < 3 ? sample_16(image, start + c) : UINT16_MAX);
                rounded[side] = (uint16_t)((products[side] + divisor / 2) / divisor);
            }
            if (rounded[0] == rounded[1] && products[0] != products[1]) {
                rounded[products[1] > products[0]]++;
            }
            row->planes[0][c][x] = rounded[0];
            row->planes[1][c][x] = rounded[1];
        }
    }
}

static void hide_ignored(const RowCache *cache, PlanarRow *row) {
    const int width = cache->images[0]->width;
    bool mask[IMAGE_MAX_SIDE];
    if (!ignored_mask(cache->tolerance, 0, row->y, width, mask)) {
        return;
    }
    for (int x = 0; x < width; x++) {
        for (int c = 0; mask[x] && c < 4; c++) {
            row->planes[1][c][x] = row->planes[0][c][x];
        }
    }
}

const PlanarRow *row_cache_get(RowCache *cache, int y) {
    const int width = cache->images[0]->width;
    y = MAX_OF(0, MIN_OF(y, cache->images[0]->height - 1));
    PlanarRow *row = &cache->rows[y % 3];
    if (row->y == y) {
        return row;
    }
    row->y = y;
    if (cache->images[0]->deep || cache->images[1]->deep) {
        split_rows_16(cache, row);
    } else {
        for (int side = 0; side < 2; side++) {
            split_row(image_pixel(cache->images[side], 0, y), (size_t)width, row->planes[side]);
        }
    }
    hide_ignored(cache, row);
    for (int i = 0; i < 2 * 4; i++) {
        uint16_t *plane = row->planes[i / 4][i % 4];
        plane[-1] = plane[0];
        for (int x = width; x <= cache->padded_width; x++) {
            plane[x] = plane[width - 1];
        }
    }
    return row;
}

bool rows_are_identical(const Image *a, const Image *b, int y) {
    const size_t count = (size_t)a->width * 4;
    const size_t start = (size_t)y * count;
    if (a->deep && b->deep) {
        return memcmp(a->deep + start, b->deep + start, count * sizeof *a->deep) == 0;
    }
    return !a->deep && !b->deep && memcmp(a->pixels + start, b->pixels + start, count) == 0;
}
