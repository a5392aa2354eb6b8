// The part of the camera's picture that its draws may change, as boxes one below the other. Skies,
// glows and effects are not allowed for.
#pragma once

#include "frame/frame.h"

enum { DIRTY_BANDS = 64 };

typedef struct {
    int x, y, width, height;
} PixelBox;

typedef struct {
    int count;
    PixelBox boxes[DIRTY_BANDS];
} DirtyRects;

DirtyRects dirty_rects_find(const Frame *frame);

// All of the picture.
DirtyRects dirty_rects_whole(const Frame *frame);

// Of the picture, from 0 to 1.
double dirty_rects_share(const DirtyRects *dirty, const Frame *frame);
