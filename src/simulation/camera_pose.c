#include "simulation/camera_pose.h"

CameraPose camera_pose_transform(CameraPose pose, mat4s transform) {
    return (CameraPose){glms_mat4_mulv3(transform, pose.eye, 1),
                        normalize_or(glms_mat4_mulv3(transform, pose.forward, 0), pose.forward),
                        normalize_or(glms_mat4_mulv3(transform, pose.up, 0), pose.up),
                        glms_mat4_mulv3(transform, pose.target, 1)};
}
