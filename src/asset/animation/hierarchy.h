// What a model file may hold besides parts and materials: the nodes that place them, and the
// skins, animations, cameras and lights of those nodes. Names are never NULL, but may be "".
#pragma once

#include "base/arena.h"
#include "base/math/geometry.h"

#include <stdint.h>

#define NO_ITEM SIZE_MAX

// Scales, then turns, then moves.
typedef struct {
    vec3s translation;
    vec4s rotation;
    vec3s scale;
} Trs;

typedef struct {
    size_t joint_count;
    const size_t *joints;       // nodes
    const mat4s *inverse_binds; // NULL if all are the identity
} Skin;

typedef struct {
    const char *name;
    size_t parent;                     // or NO_ITEM
    mat4s local;                       // at rest
    Trs trs;                           // the same, for animations to change
    const Skin *skin;                  // or NULL
    size_t first_weight, weight_count; // of its parts' morph targets, in Hierarchy.weights
    const mat4s *instances;            // or NULL; its parts are drawn once at each, within it
    size_t instance_count;
} ModelNode;

// A part at a node.
typedef struct {
    size_t part, node;
} PartPlacement;

typedef struct {
    const char *name;
    const size_t *roots;
    size_t root_count;
} ModelScene;

typedef enum { TARGET_TRANSLATION, TARGET_ROTATION, TARGET_SCALE, TARGET_WEIGHTS } ChannelTarget;
typedef enum {
    CHANNEL_INTERPOLATION_LINEAR,
    CHANNEL_INTERPOLATION_STEP,
    CHANNEL_INTERPOLATION_CUBIC
} ChannelInterpolation;

typedef struct {
    size_t node;
    ChannelTarget move;
    ChannelInterpolation between;
    size_t key_count, width; // `width` numbers make one value
    const float *times;      // never falling
    const float *values;     // a cubic key has three: the slope before it, itself, the slope after
} Channel;

typedef struct {
    const char *name;
    double duration; // from 0 to its last key, in seconds
    const Channel *channels;
    size_t channel_count;
} Clip;

// Cameras look, and lights shine, along their node's -Z.
typedef struct {
    const char *name;
    size_t index, node; // several nodes may hold the camera with one index
    bool orthographic;
    float half_height; // in perspective, at distance 1
    float aspect;      // width over height; 0 for the picture's
    float near, far;   // far is 0 for no limit
} ModelCamera;

typedef enum { MODEL_LIGHT_DIRECTIONAL, MODEL_LIGHT_POINT, MODEL_LIGHT_SPOT } ModelLightType;

typedef struct {
    const char *name;
    size_t node;
    ModelLightType type;
    vec3s color;
    float intensity;    // lux if directional, otherwise candela
    float range;        // 0 for no limit
    float inner, outer; // a spot's half-angles, in radians
} ModelLight;

// A zeroed one, with no scenes, stands for a model whose parts are simply where they are.
typedef struct {
    ModelNode *nodes;
    size_t *order; // of all the nodes, parents before their children
    size_t node_count;
    float *weights; // at rest
    size_t weight_count;
    PartPlacement *placements;
    size_t placement_count;
    ModelScene *scenes;
    size_t scene_count, default_scene;
    Clip *clips;
    size_t clip_count;
    ModelCamera *cameras;
    size_t camera_count;
    ModelLight *lights;
    size_t light_count;
    const char **variants; // names of sets of materials
    size_t variant_count;
    Arena arena; // holds all this, and the parts' deformers and variants
} Hierarchy;

mat4s trs_matrix(Trs trs);

// Exact unless the matrix shears.
Trs trs_from_matrix(mat4s matrix);

// With a flag for each node, raises those of all nodes below a raised one.
void hierarchy_mark_descendants(const Hierarchy *hierarchy, bool *flags);
