// A model file as plain meshes and materials.
#pragma once

#include "asset/animation/deform.h"
#include "asset/animation/properties.h"
#include "base/arena.h"

// The triangles, lines or points of one group that share a material.
typedef struct {
    const char *name;         // "" for none
    Mesh mesh;                // has been through mesh_finish, and is never empty
    size_t material;          // index into Model.materials
    const size_t *variants;   // the material index for each of the hierarchy's variants, or NULL
    const Deformer *deformer; // or NULL
} Part;

// A zeroed model is empty.
typedef struct {
    ARRAY(Part) parts;         // in order of first appearance in the file
    ARRAY(Material) materials; // only those that a part uses
    Hierarchy hierarchy;
    // A pattern that matches a part or a material does not also select nodes. Scenes written for
    // formats whose parts are named after their nodes mean the part alone, without its children.
    bool parts_shadow_nodes;
    Arena names;
    // Where the model's own space lies in the file's coordinates. It is zero unless the file is
    // georeferenced: such coordinates are too large for floats, so its loader subtracts this.
    vec3s origin;
} Model;

// One coordinate of Model.origin, from that coordinate of the file's first finite vertex. The
// result is exact as a float, so a loader can subtract it from doubles without rounding.
static inline float model_origin_for(double coordinate) {
    return fabs(coordinate) >= 65536 && fabs(coordinate) < 1e9
               ? (float)(64 * round(coordinate / 64))
               : 0;
}

// The placements are the things to draw. Without a hierarchy, each part is placed once, with
// NO_ITEM as its node.
static inline size_t model_placement_count(const Model *model) {
    return model->hierarchy.scenes ? model->hierarchy.placement_count : model->parts.count;
}

static inline PartPlacement model_placement(const Model *model, size_t index) {
    return model->hierarchy.scenes ? model->hierarchy.placements[index]
                                   : (PartPlacement){index, NO_ITEM};
}

// Also accepts a partly built model.
void model_destroy(Model *model);
