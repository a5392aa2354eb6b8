// Steam, fire, rain and lightning at one moment. Each effect is a set of blended quads that face
// the camera. Its bounding box is added to the scene state as a draw, so that the effect is culled,
// sorted and clipped like any object. The functions return false when memory runs out.
#pragma once

#include "frame/frame.h"

// Adds the scene's effects. The frame's camera, lights, fog and sky must already be set. A flash of
// lightning adds a light, and brightens the fog and the sky.
bool effects_add(Frame *frame, const SceneBounds *scene_bounds, double time);

// The input and output of the function that builds each type of effect. The function appends its
// quads to Frame.quads, and fills in `effect` and `box`. An effect with no quads is dropped.
typedef struct {
    Frame *frame;
    const EffectSpec *spec; // Already evaluated at `time`, and in world space.
    double time;
    vec3s axes[3]; // Right, up and front, according to the scene's `up`.
    Effect effect;
    // The world matrix that makes gizmo_box enclose the effect.
    mat4s box;
} EffectBuild;

bool plume_build(EffectBuild *build);
bool rain_build(EffectBuild *build);
bool lightning_build(EffectBuild *build);

// Adds a quad of the given width along a line whose ends are relative to the eye. A quad that would
// be thinner than a pixel is widened and made fainter instead, so that it does not break up.
bool effects_add_streak(Frame *frame, vec3s from, vec3s to, float width, float opacity);

// Returns the world matrix that makes gizmo_box fill `bounds`.
mat4s effects_box_transform(Bounds bounds);
