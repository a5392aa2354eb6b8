// Where a scene's objects are at one moment.
#pragma once

#include "simulation/balls.h"

typedef struct {
    mat4s world;
    bool visible, casts, receives, flat;
    vec3s tint;
} NodeState;

// A visible piece, placed in the world.
typedef struct {
    const Mesh *mesh;
    size_t material, node;
    mat4s world;
    Bounds bounds; // in the world
    bool casts, receives;
    bool changes; // it may be elsewhere, or gone, at another time
    bool flat;
    vec3s tint;
    uint32_t id; // as Node.id
    bool plays;  // its model's animation changes it
} Draw;

// An object at one moment, apart from its parent and its copies.
typedef struct {
    NodeState pose;                            // in its parent's space
    vec3s center;                              // see copies_center
    bool sets_casts, sets_receives, sets_flat; // rather than take its parent's
} ObjectState;

// A zeroed one is empty. Filling one again reuses its memory and all that cannot have changed, so
// it must be destroyed before its scene is.
typedef struct {
    const Scene *scene;            // that it was last filled from
    ARRAY(ObjectState) placements; // one an id
    Balls *balls;                  // NULL until needed
    ARRAY(NodeState) poses;        // one a node
    ARRAY(Draw) draws;
    SkeletonPose *skeleton_poses; // as Scene.actors
    Deformed *deformed;           // as Scene.deformed; draws point to their meshes
    Arena arena;                  // of those two
} SceneState;

bool scene_state_fill(SceneState *state, const Scene *scene, double time, Error *error);

// For finding all that objects cover: fills it a share of the way through the animation. Balls are
// followed for a limited number of steps, however long that is.
bool scene_state_sample(SceneState *state, const Scene *scene, double share, Error *error);

// From the space of a node within the actor of a scene's node, to the world.
mat4s scene_state_model_to_world(const SceneState *state, size_t node, size_t model_node);

void scene_state_destroy(SceneState *state);
