// Virtual shadow maps: plans the pages of a frame's cascades that its camera needs, with a pass to
// draw each page.
//
// A page is a square of a cascade's texel grid, with a border for the filter. Its content depends
// on its position in the world and on the casters that overlap it, but not on the camera, so it can
// be cached from frame to frame.
#pragma once

#include "frame/frame.h"
#include "gpu/culling/hiz.h"

typedef struct {
    Pass pass;
    Hash hash;    // Covers everything that is drawn in the page.
    size_t entry; // The page's index in the page table.
} Page;

// A zeroed PagePlan is empty. Planning again reuses its memory.
typedef struct {
    ARRAY(Page) pages; // The requested pages that have casters in them.
    // Owns the batches of the pages. Its materials are borrowed from the planned frame.
    Frame drawn;
} PagePlan;

// Returns false when memory runs out.
bool pages_plan(PagePlan *plan, const Frame *frame, const HiZ *hiz);
void pages_destroy(PagePlan *plan);
