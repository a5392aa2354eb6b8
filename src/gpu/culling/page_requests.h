// Page requests: finds the pages of a cascade (a virtual shadow map) that the camera's pixels will
// read.
//
// A cascade spans a slice of the view frustum, most of which is empty or occluded. Requests are
// made only for triangles that may be visible. That skips most pages of the finest levels, which
// cost the most.
#pragma once

#include "frame/frame.h"
#include "gpu/culling/hiz.h"

// Sets requested[row * columns + column] for each page of a paged map that may be read. The other
// entries are left unchanged.
void page_requests_mark(const Frame *frame, const ShadowMap *map, const HiZ *hiz, bool *requested);
