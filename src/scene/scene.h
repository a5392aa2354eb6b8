// A scene with all its files loaded. Nothing changes it after scene_load.
#pragma once

#include "asset/texture/environment.h"
#include "base/math/spline.h"
#include "scene/copies.h"
#include "scene/keys/scene_spec.h"
#include "scene/model_instance.h"
#include "scene/poses.h"

#define NO_NODE SIZE_MAX

// An object, or a copy of one, in the flattened hierarchy: file order, a parent before its
// children, and each copy with all its children before the next.
typedef struct {
    const ObjectSpec *spec;
    size_t parent;                       // or NO_NODE
    const Copy *copy;                    // NULL unless its object is repeated or scattered
    const Model *model;                  // or NULL
    const ModelInstance *model_instance; // NULL unless that has a hierarchy
    uint32_t id;    // objects count from 1 in file order, and copies share theirs
    bool is_repeat; // an earlier node has the same id
    bool changes;   // it or an ancestor is animated
    bool is_obstacle;
} Node;

// A node that bounces, as it appears.
typedef struct {
    size_t node;
    vec3s center, velocity;
    float radius;
    float from, until; // `until` may be infinite
} Ball;

// What holds a part within an actor.
typedef struct {
    const ModelInstance *model_instance;
    const Part *part;
    size_t node;     // of the actor's hierarchy
    size_t deformed; // index into Scene.deformed, or NO_ITEM
    bool plays;      // see model_instance_animates
} PartBinding;

// A light of a node's actor.
typedef struct {
    const ModelLight *light;
    size_t node;
} PlacedModelLight;

// One mesh of one node.
typedef struct {
    const Mesh *mesh;
    size_t node;
    size_t material;
    const PartBinding *binding; // or NULL
    const mat4s *instance;      // or NULL; its place within the fixture
} Drawable;

typedef struct {
    Material material;
    const MaterialSpec *spec; // NULL for a model's own
} SceneMaterial;

// What the camera in use refers to.
typedef struct {
    size_t parent, look_at;        // nodes, or NO_NODE
    const ModelCamera *from_model; // or NULL; it is in the actor of `parent`
    Spline path;
    double path_duration;
    Poses poses;
} CameraLinks;

typedef struct {
    SceneSpec spec;
    CameraLinks camera;
    double duration;     // seconds
    size_t object_count; // the highest id
    ARRAY(Node) nodes;
    ARRAY(Drawable) drawables; // in the order of their nodes
    ARRAY(Ball) balls;         // likewise
    ARRAY(ModelInstance *) model_instances;
    ARRAY(PartBinding *) deformed; // those whose parts need meshes of their own
    ARRAY(PlacedModelLight) model_lights;
    ARRAY(SceneMaterial) materials;
    const Texture *sky[SKY_FACES]; // see sky_request
    Environment environment;
    Warnings warnings;

    // What the above point into.
    Source source;
    Arena arena;
    TextureSet textures;
    ARRAY(Model *) models;
    ARRAY(Mesh *) shapes;
} Scene;

static inline vec3s scene_up(const Scene *scene) {
    return normalize_or(scene->spec.up, VEC3(0, 1, 0));
}

static inline double scene_frame_time(const Scene *scene, long frame) {
    return (double)frame / scene->spec.animation.fps;
}

void scene_destroy(Scene *scene);
