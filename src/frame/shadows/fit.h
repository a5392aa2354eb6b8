// Fits the shadow maps of one light.
//
// A map's texels lie on a grid that is fixed in the world, and the map is whatever rectangle of
// that grid is needed. So maps are tight, yet shadows keep still while the camera moves.
#pragma once

#include "frame/batching.h"

typedef struct {
    Frame *frame;
    const SceneBounds *scene_bounds;
    const DrawList *casters;   // The casters for this light; never empty.
    const DrawList *receivers; // The receivers that may be in the camera's view.
    float size;                // A typical map has size x size texels.
    float useful_size;         // `size`, limited to the detail that the picture can show.
} ShadowFit;

// Both functions set the light's shadow members and append its maps to the frame. The maps have
// views, but no batches or atlas positions yet. Both return false when memory runs out.
bool shadow_fit_directional(const ShadowFit *fit, Light *light);
bool shadow_fit_local(const ShadowFit *fit, Light *light);

// Returns the range of x/z and y/z over a box in a perspective map's view space, clamped to
// +-limit. The result may be empty.
Bounds shadow_project(Bounds box, float limit);

// Returns the extra border, in texels, that the light's shadow filter needs.
static inline int shadow_penumbra_texels(const Light *light) {
    return light->filter == SHADOW_SOFT ? MAX_PENUMBRA_TEXELS : 0;
}

// Returns an atlas map in `space` that covers the x and y range of `area` plus the border, snapped
// to whole texels.
ShadowMap shadow_map_covering(const Light *light, const View *space, Bounds area, vec2s texel);
