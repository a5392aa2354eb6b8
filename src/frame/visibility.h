// Follows a frame's primitives through the rasteriser's steps, to learn whether any reaches a
// pixel.
#pragma once

#include "frame/frame.h"

// What becomes of a primitive. The later ones come nearer to being seen.
typedef enum {
    VISIBILITY_OUT_OF_VIEW,
    VISIBILITY_CLIPPED, // By the near or the far plane.
    VISIBILITY_EDGE_ON,
    VISIBILITY_BETWEEN_SAMPLES,
    VISIBILITY_BACK_FACE,
    VISIBILITY_TRANSPARENT,
    VISIBILITY_SEEN,
} Visibility;

// Returns the best that any primitive of the draw achieves. Textures count as opaque. It stops at
// the first primitive that is seen, so it is slow only for a draw that is not.
Visibility visibility_of(const Frame *frame, const Draw *draw);
