// A camera that walks about by itself, and turns away from its bounds and from obstacles.
#pragma once

#include "scene/scene.h"
#include "simulation/camera_pose.h"

typedef struct Wander Wander;

// The scene's camera must have "wander", and the scene must outlive the result. The camera starts
// out facing `aim`. Returns NULL on failure.
Wander *wander_create(const Scene *scene, vec3s aim, Error *error);
void wander_destroy(Wander *wander);

// Moves `pose` from the camera's `position` to the point that the walk has reached at `time`, and
// rotates it by the angle that the walker has turned through.
bool wander_move_camera(Wander *wander, double time, CameraPose *pose, Error *error);
