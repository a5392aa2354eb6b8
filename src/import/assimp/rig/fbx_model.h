// An FBX node, which the format calls a model, and its transform at any time in the current take.
#pragma once

#include "asset/animation/hierarchy.h"
#include "import/assimp/rig/fbx_curve.h"

// How a node inherits its parent's scale. These are the values of InheritType.
typedef enum {
    INHERIT_ALONG_OWN_AXES,
    INHERIT_NORMALLY,
    INHERIT_WITHOUT_PARENT, // Maya's "segment scale compensate"
} Inheritance;

typedef struct FbxModel {
    FbxObject *object;
    const struct FbxModel *parent; // or NULL
    const struct aiNode *source;
    size_t node; // in the rig
    FbxProperty translation, rotation, scale, visibility;
    vec3s rotation_offset, rotation_pivot, scaling_offset, scaling_pivot;
    mat4s pre_rotation, post_rotation;
    mat4s geometric; // applies to the node's meshes, but not to its children
    int rotation_order;
    Inheritance inheritance;
    bool inherits_visibility;
    bool excluded; // it is in a level of detail other than the first
} FbxModel;

// Reads the object's properties. The model must not move afterwards.
void fbx_model_init(FbxModel *model, FbxObject *object, const FbxModel *parent);

// A model's transform is the product of these two. The first is the identity for INHERIT_NORMALLY.
// Otherwise it holds the translation and undoes the parent's scale, which one Trs cannot express.
Trs fbx_model_compensation(const FbxModel *model, double time);
Trs fbx_model_local(const FbxModel *model, double time);

// In the file's own axes and units.
mat4s fbx_model_world(const FbxModel *model, double time);

bool fbx_model_is_visible(const FbxModel *model, double time);
