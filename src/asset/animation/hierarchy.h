// The scene graph of a model file: the nodes that place its parts, and their skins, animations,
// cameras and lights. Names are never NULL, but may be "".
#pragma once

#include "base/arena.h"
#include "base/math/geometry.h"

#include <stdint.h>

#define NO_ITEM SIZE_MAX

typedef union PropertySet PropertySet; // See properties.h.

// A transform that applies the scale, then the rotation (a quaternion), then the translation.
typedef struct {
    vec3s translation;
    vec4s rotation;
    vec3s scale;
} Trs;

typedef struct {
    size_t joint_count;
    const size_t *joints;       // node indices
    const mat4s *inverse_binds; // NULL if all are the identity
} Skin;

typedef struct {
    const char *name;
    size_t parent;                     // or NO_ITEM
    mat4s local;                       // the transform relative to the parent, in the rest pose
    Trs trs;                           // `local` decomposed, for animations to modify
    const Skin *skin;                  // or NULL
    size_t first_weight, weight_count; // its morph weights, as a range of Hierarchy.weights
    // Instance transforms relative to the node, or NULL. The node's parts are drawn once for each.
    const mat4s *instances;
    size_t instance_count;
    bool hidden; // At rest. This hides its parts, its lights and its descendants, but no camera.
} ModelNode;

// One use of a part by a node.
typedef struct {
    size_t part, node;
} PartPlacement;

typedef struct {
    const char *name;
    const size_t *roots;
    size_t root_count;
} ModelScene;

typedef enum {
    TARGET_TRANSLATION,
    TARGET_ROTATION,
    TARGET_SCALE,
    TARGET_WEIGHTS,
    TARGET_VISIBILITY, // 0 hides the node, and any other value shows it
    TARGET_PROPERTY,   // of a camera, a light or a material
} ChannelTarget;
typedef enum {
    CHANNEL_INTERPOLATION_LINEAR,
    CHANNEL_INTERPOLATION_STEP,
    CHANNEL_INTERPOLATION_CUBIC
} ChannelInterpolation;

typedef struct {
    size_t item; // a node or, for TARGET_PROPERTY, an index into Hierarchy.property_sets
    ChannelTarget property;
    ChannelInterpolation interpolation;
    size_t keyframe_count, width; // `width` is the number of floats in one value
    const float *times;           // keyframe times in seconds, non-decreasing
    const float *values;          // a cubic keyframe has three: in-tangent, value and out-tangent
    size_t offset; // where the value goes among the node's weights or in the set, in floats
} Channel;

typedef struct {
    const char *name;
    double duration; // from 0 to the last keyframe, in seconds
    const Channel *channels;
    size_t channel_count;
} Clip;

// Cameras look, and lights shine, along their node's -Z.
typedef struct {
    const char *name;
    size_t index, node; // several nodes may refer to the same camera index
    bool orthographic;
    float half_height;           // for a perspective camera, measured at distance 1
    float aspect;                // width over height; 0 to use the picture's aspect ratio
    float near, far;             // far is 0 for no limit
    const PropertySet *animated; // its item of Hierarchy.property_sets, or NULL
} ModelCamera;

typedef enum { MODEL_LIGHT_DIRECTIONAL, MODEL_LIGHT_POINT, MODEL_LIGHT_SPOT } ModelLightType;

typedef struct {
    const char *name;
    size_t node;
    ModelLightType type;
    vec3s color;
    float intensity;             // lux if directional, otherwise candela
    float range;                 // 0 for no limit
    float inner, outer;          // a spot's half-angles, in radians
    const PropertySet *animated; // its item of Hierarchy.property_sets, or NULL
} ModelLight;

// A zeroed Hierarchy has no scenes, and means that the model's parts are drawn untransformed.
typedef struct {
    ModelNode *nodes;
    size_t *order; // all the node indices, with parents before their children
    size_t node_count;
    float *weights; // morph weights in the rest pose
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
    // The values at rest of each camera, light and material that a clip animates.
    PropertySet *property_sets;
    size_t property_set_count;
    const char **variants; // the names of the material variants
    size_t variant_count;
    Arena arena; // owns all of the above, and the parts' deformers and variants
} Hierarchy;

// Returns the value of one of the channel's keyframes.
static inline const float *channel_value(const Channel *channel, size_t keyframe) {
    const bool cubic = channel->interpolation == CHANNEL_INTERPOLATION_CUBIC;
    return channel->values + (cubic ? 3 * keyframe + 1 : keyframe) * channel->width;
}

mat4s trs_matrix(Trs trs);

// Decomposes a matrix. The result is exact unless the matrix has shear.
Trs trs_from_matrix(mat4s matrix);

// `flags` has one entry per node. Sets the flag of every descendant of a flagged node.
void hierarchy_mark_descendants(const Hierarchy *hierarchy, bool *flags);
