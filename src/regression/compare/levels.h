// Rows of two pictures as the verdict sees them: one plane a channel, with colours multiplied by
// alpha. The products of 8-bit values are kept whole, so that rounding hides no difference.
#pragma once

#include "regression/compare/compare.h"

enum {
    LEVEL = 255, // one 8-bit step of an opaque pixel
    BLOCK = 32,  // rows are padded to a multiple of this many pixels
};

// Indexed by picture (expected, actual), channel and x. Each plane repeats its first pixel at -1,
// and its last up to one past the padding.
typedef struct {
    uint16_t *planes[2][4];
    int y;
} LevelRow;

// Keeps three rows in a row.
typedef struct {
    const Image *images[2];
    const Tolerance *tolerance;
    int padded_width;
    LevelRow rows[3];
    uint16_t *storage;
} Levels;

// False when memory runs out.
bool levels_create(Levels *levels, const Image *expected, const Image *actual,
                   const Tolerance *tolerance);
void levels_destroy(Levels *levels);

// A row beyond the picture gives the nearest one.
const LevelRow *levels_row(Levels *levels, int y);

// Whether two pictures of one size store the same values in a row; a quick test, with no false yes.
bool rows_are_identical(const Image *a, const Image *b, int y);
