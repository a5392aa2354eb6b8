// The part of the camera's picture that its draws may change, as boxes one below the other. Skies,
// glows and effects are not allowed for.
#pragma once

#include "frame/frame.h"

enum { COVERAGE_BANDS = 64 };

typedef struct {
    int x, y, width, height;
} PixelBox;

typedef struct {
    int count;
    PixelBox boxes[COVERAGE_BANDS];
} Coverage;

Coverage coverage_find(const Frame *frame);

// All of the picture.
Coverage coverage_whole(const Frame *frame);

// Of the picture, from 0 to 1.
double coverage_share(const Coverage *coverage, const Frame *frame);
