// Where a camera stands and looks, and the moves that carry it about.
#pragma once

#include "scene/scene.h"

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

// Where the legs lead from `rig` by `time`. Turns are about its `up`.
Rig rig_after_tour(Rig rig, const CameraSpec *camera, double time);
