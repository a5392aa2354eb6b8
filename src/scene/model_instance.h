// One object's use of a model that has a node hierarchy. All copies of the object share the
// instance.
#pragma once

#include "asset/model.h"
#include "scene/keys/object_spec.h"

typedef struct {
    const ObjectSpec *object;
    const Hierarchy *hierarchy;
    size_t index;    // in Scene.model_instances
    size_t variant;  // or NO_ITEM
    bool *playing;   // one flag for each clip
    double duration; // of the longest playing clip, in seconds, before the playback speed applies
    // One flag for each node: whether it is in the chosen glTF scene, whether the playing clips
    // move it, and whether they change its morph weights.
    bool *shown, *moves, *morphs;
    // One flag for each node: whether the playing clips animate its visibility or an ancestor's,
    // and whether it is in the chosen scene and visible at some time.
    bool *blinks, *drawn;
    bool *changes; // One flag for each property set: whether the playing clips animate it.
} ModelInstance;

// Resolves the object's choice of scene, variant and animation. A model without a hierarchy has
// nothing to choose from. The instance's arrays are allocated in `arena`. If `autoplay` is true,
// the model's animations play even if the object does not ask for them.
bool model_instance_create(ModelInstance *model_instance, const ObjectSpec *object,
                           const Model *model, bool autoplay, Arena *arena, Error *error);

// Whether a part at a node needs its own deformed mesh, because of skinning or morph targets.
bool model_instance_deforms(const ModelInstance *model_instance, const Part *part, size_t node);

// Whether the playing clips move or deform a part at a node.
bool model_instance_animates(const ModelInstance *model_instance, const Part *part, size_t node);

// Whether the playing clips animate one of the model's materials.
bool model_instance_changes_material(const ModelInstance *model_instance, const Material *material);

// Converts scene time to time within the clips.
double model_instance_time(const ModelInstance *model_instance, double time);

// Returns the scene time at which the clips have played once (forwards and back, for ping-pong).
double model_instance_end(const ModelInstance *model_instance);
