// Steam, fire, rain and lightning at one moment. Each is a set of quads that face the camera and
// are blended; a box round them stands in the layout, to be culled, sorted and clipped like any
// draw. All of these return false when memory runs out.
#pragma once

#include "frame/frame.h"

// Needs the frame's camera, lights, fog and sky; a flash of lightning adds to the last three.
bool effects_add(Frame *frame, const SceneBounds *scene_bounds, double time);

// For the file of each type. They add their quads to Frame.quads, and fill in `effect` and `box`,
// the transform of gizmo_box; an effect with no quads is dropped.
typedef struct {
    Frame *frame;
    const EffectSpec *spec; // at this moment
    double time;
    vec3s axes[3]; // right, up and front, by the scene's `up`
    Effect effect;
    mat4s box;
} EffectBuild;

bool plume_build(EffectBuild *build);
bool rain_build(EffectBuild *build);
bool lightning_build(EffectBuild *build);

// A quad of a width along a line, whose ends are relative to the eye. One thinner than a pixel is
// widened and made fainter instead, so that it does not break up.
bool effects_add_streak(Frame *frame, vec3s from, vec3s to, float width, float opacity);

mat4s effects_box_round(Bounds bounds);
