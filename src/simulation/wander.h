// A camera that walks about by itself, and turns away from its bounds and from obstacles.
#pragma once

#include "scene/scene.h"
#include "simulation/camera_pose.h"

typedef struct Wander Wander;

// For a scene whose camera has "wander", and which outlives the result. It first looks towards
// `aim`. NULL on failure.
Wander *wander_create(const Scene *scene, vec3s aim, Error *error);
void wander_destroy(Wander *wander);

// Carries a rig from the camera's `position` to where the walk has led, and turns it likewise.
bool wander_carry(Wander *wander, double time, CameraPose *pose, Error *error);
