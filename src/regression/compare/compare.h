// Whether two pictures are the same, for a regression test.
//
// A pixel's delta is the largest difference among its channels, from 0 to 255. Colours are first
// multiplied by alpha, so alpha counts and colour that cannot be seen does not.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

enum { WINDOW_SIDE = 5 };

typedef struct {
    int x, y, width, height; // may reach beyond the picture
} Region;

// Pictures pass if they keep within all of these.
typedef struct {
    int pixel_delta;    // a pixel differs if its delta is above this
    double pixel_share; // the most that may differ, as a share of the pixels compared
    // The most that may differ in any window of WINDOW_SIDE x WINDOW_SIDE. A pixel counts half if
    // an edge that moved by under a pixel explains it: in both directions, each of its channels
    // lies within the range of the other picture's 3x3 neighbourhood, give or take pixel_delta.
    double window_pixels;
    double mean_shift;     // how far any channel's mean over the picture may move
    const Region *ignored; // not owned
    size_t ignored_count;
} Tolerance;

typedef enum { PRESET_DEFAULT, PRESET_EXACT, PRESET_CROSS_DRIVER } Preset;

Tolerance tolerance_preset(Preset preset);

enum {
    BROKE_SIZE = 1 << 0,
    BROKE_PIXEL_SHARE = 1 << 1,
    BROKE_WINDOW_PIXELS = 1 << 2,
    BROKE_MEAN_SHIFT = 1 << 3,
};

// Ignored pixels count nowhere. If the sizes differ, only `broken` and `sizes` are set.
typedef struct {
    unsigned broken; // 0 if the pictures pass
    int sizes[2][2]; // width and height of the expected and the actual picture
    size_t compared_pixels, differing_pixels;
    int max_delta;
    double window_pixels;   // in the worst window
    int window_x, window_y; // its top left corner
    double mean_shift;
    double psnr; // decibels; infinite for equal pictures
    bool has_flip;
    double flip_mean, flip_max;
} Comparison;

// Of the pixels compared, the share that differ.
static inline double comparison_share(const Comparison *comparison) {
    return comparison->compared_pixels == 0
               ? 0
               : (double)comparison->differing_pixels / (double)comparison->compared_pixels;
}

// Fails only when memory runs out. Equal pictures return at once, with a FLIP of 0.
bool compare_images(const Image *expected, const Image *actual, const Tolerance *tolerance,
                    Comparison *comparison, Error *error);

// Adds FLIP, which takes far longer than the verdict, to a comparison of pictures of one size.
// `heat` may be NULL; otherwise it receives the error map in colours, with ignored regions greyed.
bool compare_add_flip(const Image *expected, const Image *actual, const Tolerance *tolerance,
                      Comparison *comparison, Image *heat, Error *error);

// Appends one line, with no line end: the figures and, for a failure, each limit that was broken,
// by its name, with what was measured, what is allowed and, for the window, where.
void comparison_describe(const Comparison *comparison, const Tolerance *tolerance, Buffer *out);

// Appends JSON members, with no braces round them: passed, differing_pixels, max_delta, psnr,
// flip_mean and the rest. What is infinite or was not measured is null.
void comparison_write_json(const Comparison *comparison, const Tolerance *tolerance, Buffer *out);
