// The pages of a frame's cascades that its camera needs, each ready to be drawn.
//
// A page is a square of a cascade's grid, with a border for the filter. What it holds depends on
// its place in the world and on the casters over it, and not on the camera, so it can be kept.
#pragma once

#include "frame/frame.h"
#include "gpu/culling/hiz.h"

typedef struct {
    Pass pass;
    Hash hash;    // of all that is drawn in it
    size_t entry; // its place in the table
} Page;

// A zeroed one is empty. Planning again reuses its memory.
typedef struct {
    ARRAY(Page) pages; // those with casters in them
    Frame drawn;       // has their batches; all else in it is borrowed
} PagePlan;

// False when memory runs out.
bool pages_plan(PagePlan *plan, const Frame *frame, const HiZ *hiz);
void pages_destroy(PagePlan *plan);
