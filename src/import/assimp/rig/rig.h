// A file's nodes, the meshes that they use, and their skins, morph targets, clips and cameras, in
// one form for all formats. The child process fills a Rig, and then writes it to the reply.
#pragma once

#include "asset/animation/deform.h"
#include "base/array.h"

#include <assimp/scene.h>

enum { RIG_MAX_DEPTH = 1000 };

typedef struct {
    const char *name;
    size_t parent;      // an earlier node, or NO_ITEM
    mat4s local, world; // at rest
    Trs trs;
    bool animated; // some clip takes it from its rest pose
} RigNode;

typedef struct {
    size_t node;
    mat4s inverse_bind; // from the mesh's space to the node's
} RigJoint;

typedef struct {
    uint32_t point;
    Influence influence;
} PointWeight;

// A skin and morph targets. Their arrays are indexed by point, and vertices may share a point.
typedef struct {
    size_t point_count;
    RigJoint *joints;
    size_t joint_count;
    Influence *influences; // `influence_count` for each point
    size_t influence_count;
    MorphTarget *targets;
    float *weights; // of the targets, at rest
    size_t target_count;
} Deformation;

typedef struct {
    const struct aiMesh *mesh;
    const char *name;
    size_t node;
    mat4s offset; // from the mesh's space to the node's
    unsigned material;
    bool hidden;
    const Deformation *deformation; // or NULL
    const uint32_t *points;         // the point of each vertex, or NULL if that is its own index
} MeshUse;

typedef struct {
    size_t clip;
    Channel channel;
    const Deformation *morphs; // for TARGET_WEIGHTS, this takes the place of the channel's node
} RigChannel;

typedef struct {
    ModelCamera lens;
    mat4s offset; // from a camera that looks along -Z to the node's space
} RigCamera;

// A zeroed Rig is empty. Functions that take one return false or NULL when memory runs out.
typedef struct {
    ARRAY(RigNode) nodes;
    ARRAY(MeshUse) uses;
    ARRAY(Clip) clips; // only the names and durations
    ARRAY(RigChannel) channels;
    ARRAY(RigCamera) cameras;
    ARRAY(const char *) warnings;
    Arena arena;
    bool failed; // a warning was lost for lack of memory
} Rig;

// The new node is the last of rig->nodes.
bool rig_add_node(Rig *rig, const char *name, size_t parent, mat4s local);
bool rig_add_trs_node(Rig *rig, const char *name, size_t parent, Trs trs);

// Adds a use for each mesh of `source`, which rig_check_tree must have accepted.
bool rig_add_meshes(Rig *rig, const struct aiScene *scene, const struct aiNode *source,
                    size_t node);

// Checks the depth of assimp's tree, and the indices of its meshes and their materials.
bool rig_check_tree(const struct aiScene *scene, Error *error);

// Adds a node for each of assimp's, parents first, and their meshes. `axes` goes above the root.
bool rig_add_tree(Rig *rig, const struct aiScene *scene, mat4s axes);

// Adds a channel to the last clip. Its arrays must last as long as the rig. `morphs` is NULL unless
// the channel animates weights.
bool rig_add_channel(Rig *rig, Channel channel, const Deformation *morphs);

// Leaves out a camera with impossible values, and warns of it.
bool rig_add_camera(Rig *rig, ModelCamera lens, mat4s offset);

// Sets the influences from a list in any order. The last joint takes the points with no weight.
bool rig_set_weights(Rig *rig, Deformation *deformation, const PointWeight *weights, size_t count);

// Records a warning, once. The text must last as long as the rig.
void rig_warn(Rig *rig, const char *text);

mat4s rig_matrix(const struct aiMatrix4x4 *rows);
void rig_destroy(Rig *rig);
