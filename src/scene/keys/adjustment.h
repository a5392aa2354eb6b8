// Applies the entries of an object's "adjust" key. An adjustment is a MaterialSpec of which only
// the given keys count, so the material that it changes keeps everything else.
#pragma once

#include "base/arena.h"
#include "scene/keys/material_spec.h"

// What an adjustment starts from at every moment.
typedef struct AdjustmentBase {
    Material material;
    const MaterialSpec *spec;           // Animates `material`, or is NULL.
    const Texture *textures[MAP_COUNT]; // Those that the adjustment names, or NULL.
} AdjustmentBase;

// Changes `material`, and requests the adjustment's textures. *animator is the spec that animates
// the material, or NULL. If the result changes over time, *animator becomes a copy of the
// adjustment, in `arena`, that has a `base`. `played` tells that a model's clips animate the
// material.
bool adjustment_apply(const MaterialSpec *adjustment, bool played, TextureSet *textures,
                      Arena *arena, Material *material, const MaterialSpec **animator,
                      Error *error);

// Like material_animate, but `animator` may also come from adjustment_apply. `played` is the
// model's material as its clips leave it at `time`, or NULL if they do not animate it.
void adjustment_animate(const MaterialSpec *animator, double time, const Material *played,
                        Material *material);
