// What a camera or a shadow map sees.
//
// View space has x to the right, y down and z ahead, so a picture's first row is its top. Geometry
// is made relative to `origin` before anything else, which keeps scenes far from (0, 0, 0) precise.
#pragma once

#include "base/math/geometry.h"

// Four-byte members only, so that it can be hashed as bytes.
typedef struct {
    vec3s origin;
    vec3s axes[3]; // view space's x, y and z, in the world
    int perspective;
    vec2s low, high; // the picture's corners: x/z and y/z in perspective, otherwise x and y
    float near, far; // in perspective, `far` may be infinite
    int width, height;
} View;

// Sets the axes. Looking along `up`, it picks another.
void view_aim(View *view, vec3s forward, vec3s up);

vec3s view_from_world(const View *view, vec3s point);
vec3s view_to_world(const View *view, vec3s point);

// From the space of a thing that `world` places, to view space.
mat4s view_matrix(const View *view, mat4s world);

// The view-space box round a box that `world` places.
Bounds view_bounds_of(const View *view, Bounds box, mat4s world);

// In the units of `low` and `high`.
vec2s view_pixels_per_unit(const View *view);

// How many pixels rounding may move a vertex within `box`, at a depth of `nearest` or more.
float view_rounding(const View *view, mat4s to_view, Bounds box, float nearest);

// From positions relative to the origin to clip space. Depth runs from 1 at `near` to 0 at `far`,
// which spreads a float's precision evenly (Reed, "Depth Precision Visualized", 2015).
mat4s view_projection(const View *view);

// The corners, in the world, of what is seen between two depths.
void view_frustum_corners(const View *view, float near, float far, vec3s corners[8]);

// False only if no part of the world-space box can be seen.
bool view_frustum_intersects(const View *view, Bounds box);
