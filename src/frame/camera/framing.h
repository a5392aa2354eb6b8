// Automatic framing: where a camera must stand to see the whole scene.
#pragma once

#include "frame/camera/view.h"
#include "frame/scene_bounds.h"

// What is fitted into the picture. A camera that turns fits a shape that looks the same from every
// side, so that it keeps its distance.
typedef enum { HULL_EXACT, HULL_CYLINDER, HULL_SPHERE } Hull;

// How far the scene reaches from the middle of SceneBounds.whole.
typedef struct {
    float any_way, sideways; // in any direction, and at right angles to `up`
    float lowest, highest;   // along `up`
} SceneExtent;

typedef struct {
    Hull hull;
    SceneExtent extent; // from framing_measure, unless the hull is HULL_EXACT
    float margin;       // the share of the picture to leave free at each side
    bool hold_target;   // keep the target in the middle, rather than the scene
    bool fit_window;    // orthographic only: choose the window's size too
} Framing;

// Only HULL_CYLINDER and HULL_SPHERE need it.
SceneExtent framing_measure(const SceneBounds *scene_bounds);

// `view` comes with its axes and window set and its origin on the target. Moves the origin.
void framing_fit(const SceneBounds *scene_bounds, const Framing *framing, View *view);

// The unit vector from a subject to an eye. Azimuth 0 is the front: +Z when Y is up, -Y when Z is.
vec3s framing_direction(vec3s up, double azimuth, double elevation);
