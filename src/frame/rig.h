// Where a camera stands and looks, and the moves that carry it about.
#pragma once

#include "frame/layout.h"

typedef struct {
    vec3s eye;
    vec3s ahead, up; // unit, but `up` need not be square to `ahead`
    vec3s target;    // what orbits and turntables go round
} Rig;

// Its scale moves the points and changes nothing else.
Rig rig_transform(Rig rig, mat4s transform);

// Looking ahead along it.
Rig rig_on_path(Rig rig, const Scene *scene, double time);

// Frame n has pose n; between two frames, the pose and the lens lie between theirs.
Rig rig_from_poses(Rig rig, const Scene *scene, double time, Pinhole *lens);

// As a model's camera stands. Its lens is widened to show all that it frames in a picture of
// another shape.
Rig rig_from_model(Rig rig, const Layout *layout, Pinhole *lens);

// What the scale of its object multiplies the lengths of a model's camera by.
float rig_model_scale(const Layout *layout);

// Where the legs lead from `rig` by `time`. Turns are about its `up`.
Rig rig_after_tour(Rig rig, const CameraSpec *camera, double time);
