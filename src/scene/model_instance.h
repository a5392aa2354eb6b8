// A model with a hierarchy, as one object uses it. The object's copies share it.
#pragma once

#include "asset/model.h"
#include "scene/keys/object_spec.h"

typedef struct {
    const ObjectSpec *object;
    const Hierarchy *hierarchy;
    size_t index;    // in Scene.actors
    size_t variant;  // or NO_ITEM
    bool *playing;   // by clip
    double duration; // of the longest of those, at its own pace
    // By node: whether it is in the chosen scene, and whether the clips move it or change its
    // weights.
    bool *shown, *moves, *morphs;
} ModelInstance;

// Looks up what the object chooses from its model, which may have no hierarchy and so no choices.
// The actor lasts as long as the arena.
// If `timed`, its animations play even if the object does not ask for them.
bool model_instance_create(ModelInstance *model_instance, const ObjectSpec *object,
                           const Model *model, bool timed, Arena *arena, Error *error);

// Whether a part at a node needs a mesh of its own, for its skin or its morph targets.
bool model_instance_deforms(const ModelInstance *model_instance, const Part *part, size_t node);

// Whether the clips change its place or its shape.
bool model_instance_animates(const ModelInstance *model_instance, const Part *part, size_t node);

// The time within its clips at a time of the scene.
double model_instance_time(const ModelInstance *model_instance, double time);

// The time of the scene at which it has played once, there and back for ping-pong.
double model_instance_end(const ModelInstance *model_instance);
