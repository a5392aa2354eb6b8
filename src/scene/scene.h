// A scene with all its files loaded. Nothing changes it after scene_load.
#pragma once

#include "base/spline.h"
#include "model/environment.h"
#include "scene/actor.h"
#include "scene/copies.h"
#include "scene/poses.h"
#include "scene/scene_spec.h"

#define NO_NODE SIZE_MAX

// An object, or a copy of one, in the flattened hierarchy: file order, a parent before its
// children, and each copy with all its children before the next.
typedef struct {
    const ObjectSpec *spec;
    size_t parent;      // or NO_NODE
    const Copy *copy;   // NULL unless its object is repeated or scattered
    const Model *model; // or NULL
    const Actor *actor; // NULL unless that has a hierarchy
    uint32_t id;        // objects count from 1 in file order, and copies share theirs
    bool is_repeat;     // an earlier node has the same id
    bool changes;       // it or an ancestor is animated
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
    const Actor *actor;
    const Part *part;
    size_t node;     // of the actor's hierarchy
    size_t deformed; // index into Scene.deformed, or NO_ITEM
    bool plays;      // see actor_plays
} Fixture;

// A light of a node's actor.
typedef struct {
    const ModelLight *light;
    size_t node;
} SceneLamp;

// One mesh of one node.
typedef struct {
    const Mesh *mesh;
    size_t node;
    size_t material;
    const Fixture *fixture; // or NULL
    const mat4s *instance;  // or NULL; its place within the fixture
} Piece;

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
    ARRAY(Piece) pieces; // in the order of their nodes
    ARRAY(Ball) balls;   // likewise
    ARRAY(Actor *) actors;
    ARRAY(Fixture *) deformed; // those whose parts need meshes of their own
    ARRAY(SceneLamp) lamps;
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

typedef struct {
    const char *path;         // a scene, "-" for one on standard input, or a bare model
    const Strings *overrides; // KEY=VALUE, applied in order; may be NULL
    bool strict;              // see Warnings
    bool turntable;           // see Stage
} SceneRequest;

// Reads and checks the scene's own text, and loads nothing else. NULL on failure.
Scene *scene_read(const SceneRequest *request, Error *error);

// scene_read, and then the models and textures.
Scene *scene_load(const SceneRequest *request, Error *error);

static inline vec3s scene_up(const Scene *scene) {
    return unit_or(scene->spec.up, VEC3(0, 1, 0));
}

static inline double scene_frame_time(const Scene *scene, long frame) {
    return (double)frame / scene->spec.animation.fps;
}

void scene_destroy(Scene *scene);
