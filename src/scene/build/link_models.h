// Brings the cameras and lights that model files hold into a scene.
#pragma once

#include "scene/scene.h"

// Before the scene is read: if "camera" is a name that "cameras" lacks, and a model may have it,
// makes it {"from_model": name}. False when memory runs out.
bool models_offer_cameras(json_object *root);

bool models_link_camera(Scene *scene, Error *error);
bool models_link_lights(Scene *scene, Error *error);
