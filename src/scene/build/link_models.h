// Adds the cameras and lights in model files to a scene.
#pragma once

#include "scene/scene.h"

// Call this before the scene's JSON is read. If "camera" is a name that is not in "cameras", and a
// model may have a camera of that name, this rewrites it as {"from_model": name}. Returns false
// when memory runs out.
bool models_rewrite_camera_name(json_object *root);

bool models_link_camera(Scene *scene, Error *error);
bool models_link_lights(Scene *scene, Error *error);
