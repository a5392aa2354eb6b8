// Where a camera stands and looks, and the moves that carry it about.
#pragma once

#include "simulation/camera_pose.h"
#include "simulation/scene_state.h"

// Looking ahead along it.
CameraPose camera_pose_on_path(CameraPose pose, const Scene *scene, double time);

// Frame n has pose n; between two frames, the pose and the lens lie between theirs.
CameraPose camera_pose_from_poses(CameraPose pose, const Scene *scene, double time, Pinhole *lens);

// As a model's camera stands. Its lens is widened to show all that it frames in a picture of
// another shape.
CameraPose camera_pose_from_model(CameraPose pose, const SceneState *state, Pinhole *lens);

// What the scale of its object multiplies the lengths of a model's camera by.
float camera_pose_model_scale(const SceneState *state);

// Where the legs lead from `rig` by `time`. Turns are about its `up`.
CameraPose camera_pose_after_tour(CameraPose pose, const CameraSpec *camera, double time);
