// A shadow map of a frame: either a rectangle of the shadow atlas, or a cascade, which is a virtual
// shadow map that is divided into pages, or a rectangle of the tint atlas (see tint.h).
#pragma once

#include "frame/pass.h"

// The texels at each side of a shadow map that lie outside the area that it must cover. The filter
// reads up to 4 texels away, and a lookup can be offset by up to 2 more.
enum { SHADOW_BORDER = 6 };

// The table of maps fills a uniform block. A point light with tint maps has the most, twelve, so
// there are none if more than MAX_TINTED_LIGHTS lights cast shadows.
enum { MAX_CASCADES = 10, MAX_SHADOW_MAPS = 512, MAX_TINTED_LIGHTS = MAX_SHADOW_MAPS / 12 };
_Static_assert(MAX_SHADOWED_LIGHTS <= MAX_SHADOW_MAPS / MAX_CASCADES, "all cascades must fit");

// The fraction of a cascade over which it fades into the next.
#define CASCADE_BLEND_BAND 0.25F

// The maximum radius of a soft shadow's penumbra, in texels. The maps and pages of a light with
// soft shadows have this much extra border.
enum { MAX_PENUMBRA_TEXELS = 32 };

enum {
    // The side of a page in texels, including its borders. Both smaller and larger pages take
    // longer
    // to draw.
    PAGE_SIDE = 256,
    PAGE_BORDER = 2, // How many texels away the filters read, not counting a soft penumbra.
};

// How a cascade is divided into pages; see gpu/culling/shadow_pages.h.
typedef struct {
    vec2s texel;             // The size of a texel, in world units.
    int step;                // The distance from one page to the next, in texels.
    double first[2];         // The first page's column and row, counted from the light's origin.
    int count[2];            // The number of columns and rows.
    float nearest, farthest; // The range of camera depths that uses this cascade.
    IndexRange casters;      // In Frame.casters.
} PageGrid;

typedef struct {
    // A paged map has no batches here. Its view's window is rounded out to whole pages, but the
    // view's width and height are those from before the rounding.
    Pass pass;
    int x, y; // The map's position in its atlas or, if it is paged, in the page table.
    bool paged;
    bool tint;
    Pass tinting;        // For a tint map, the casters that tint. `pass` has the solid ones.
    bool follows_camera; // The area that the map covers depends on the camera.
    PageGrid pages;
    // False if the camera can see none of the map's shadows. The map is then not drawn, and every
    // lookup in it reads as lit.
    bool needed;
    Hash hash; // Covers the map's position and everything that is drawn in it.
} ShadowMap;
