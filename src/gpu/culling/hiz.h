// How far the camera can see in each part of its picture, from the depths that were drawn first.
// What lies beyond it is hidden, and needs neither shading nor shadows.
#pragma once

#include "frame/camera/view.h"

enum { HIZ_LEVELS = 16 };

// A zeroed one hides nothing.
typedef struct {
    View view;
    vec2s cells_per_unit; // of the view's window
    // The farthest depth in each cell; each level has half the columns and rows of the last.
    float *levels[HIZ_LEVELS];
    int columns, rows, level_count;
} HiZ;

// Makes room for cells of `cell` pixels a side. False when memory runs out. The caller then fills
// levels[0] as a depth buffer would hold it (see view_projection), and calls hiz_build_pyramid.
bool hiz_create(HiZ *hiz, const View *view, int columns, int rows, float cell);
void hiz_build_pyramid(HiZ *hiz);
void hiz_destroy(HiZ *hiz);

// True only if no part of a box in the view's space can be seen.
bool hiz_occludes(const HiZ *hiz, Bounds box);
