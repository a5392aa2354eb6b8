// The ways in which a scene can place and move its camera: paths, recorded poses, a model's camera
// and tours.
#pragma once

#include "simulation/camera_pose.h"
#include "simulation/scene_state.h"

// Returns the pose on the camera's path at `time`, looking ahead along the path.
CameraPose camera_pose_on_path(CameraPose pose, const Scene *scene, double time);

// Returns the recorded pose for `time`, and sets `lens`. Frame n has pose n; between two frames,
// the pose and the lens are interpolated.
CameraPose camera_pose_from_poses(CameraPose pose, const Scene *scene, double time, Pinhole *lens);

// Converts a pose from the space of the camera's parent to world space.
CameraPose camera_pose_from_parent(CameraPose pose, const SceneState *state);

// Returns the pose of a model's camera, and sets `lens`. If the picture has another aspect ratio,
// the lens is widened to show everything that the model's camera frames.
CameraPose camera_pose_from_model(CameraPose pose, const SceneState *state, Pinhole *lens);

// Returns the scale of the object that holds the model's camera. It multiplies that camera's
// lengths: its clip distances and its orthographic height.
float camera_pose_model_scale(const SceneState *state);

// Returns the pose that the tour's legs reach by `time`, starting from `pose`. The legs turn about
// `pose.up`.
CameraPose camera_pose_after_tour(CameraPose pose, const CameraSpec *camera, double time);

// Returns the model's camera that the scene looks through, with its lens as it is at this moment.
ModelCamera camera_of_model(const SceneState *state);
