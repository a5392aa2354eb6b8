// Converts rows of two pictures to the form in which they are compared: one plane per channel, with
// colours premultiplied by alpha. Products of 8-bit values are stored exactly, so that rounding
// cannot hide a difference.
#pragma once

#include "image/image.h"
#include "regression/compare/tolerance.h"

enum {
    UNITS_PER_STEP = 255, // one 8-bit step of an opaque pixel, in the units of PlanarRow
    BLOCK = 32,           // rows are padded to a multiple of this many pixels
};

// `planes` is indexed by picture (expected, actual), channel and x. Each plane repeats its first
// pixel at x = -1, and its last pixel up to and including x = padded_width.
typedef struct {
    uint16_t *planes[2][4];
    int y;
} PlanarRow;

// A cache of three consecutive converted rows.
typedef struct {
    const Image *images[2];
    const Tolerance *tolerance;
    int padded_width;
    PlanarRow rows[3];
    uint16_t *storage;
} RowCache;

// Returns false when memory runs out.
bool row_cache_create(RowCache *cache, const Image *expected, const Image *actual,
                      const Tolerance *tolerance);
void row_cache_destroy(RowCache *cache);

// Returns row y, converting it if it is not cached. y is clamped to the picture.
const PlanarRow *row_cache_get(RowCache *cache, int y);

// A quick test of whether two pictures of equal size store identical values in row y. It may return
// false for equivalent rows, but never returns true for rows that differ.
bool rows_are_identical(const Image *a, const Image *b, int y);
