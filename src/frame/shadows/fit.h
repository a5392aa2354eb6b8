// Fits the shadow maps of one light.
//
// A map's texels lie on a grid that is fixed in the world, and the map is whatever rectangle of
// that grid is needed. So maps are tight, yet shadows keep still while the camera moves.
#pragma once

#include "frame/batching.h"

typedef struct {
    Frame *frame;
    const SceneBounds *scene_bounds;
    const DrawList *casters;   // for this light; not empty
    const DrawList *receivers; // those that the camera may see
    float size;                // a typical map has size x size texels
    float useful_size;         // at most that, and no more than the picture can show
} ShadowFit;

// Both set the light's shadow members and add its maps, with views but no batches or places, to
// the frame. False when memory runs out.
bool shadow_fit_directional(const ShadowFit *fit, Light *light);
bool shadow_fit_local(const ShadowFit *fit, Light *light);

// The texels that the light's filter adds to every border.
static inline int shadow_penumbra_texels(const Light *light) {
    return light->filter == SHADOW_SOFT ? MAX_PENUMBRA_TEXELS : 0;
}

// An atlas map in `space` that covers x and y of `area`, plus the border, in whole texels.
ShadowMap shadow_map_over(const Light *light, const View *space, Bounds area, vec2s texel);
