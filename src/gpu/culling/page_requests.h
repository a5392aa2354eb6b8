// Which pages of a cascade the camera's pixels will read.
//
// A cascade spans a slice of the view, most of which is air or is hidden. This goes by the
// triangles that may be seen, so it spares most pages of the finest levels, which cost the most.
#pragma once

#include "frame/frame.h"
#include "gpu/culling/hiz.h"

// Sets wanted[row x columns + column] for those pages of a paged map, and leaves the rest.
void page_requests_mark(const Frame *frame, const ShadowMap *map, const HiZ *hiz, bool *wanted);
