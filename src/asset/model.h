// A model file as plain meshes and materials.
#pragma once

#include "asset/animation/deform.h"
#include "asset/material/material.h"
#include "base/arena.h"

// The triangles, lines or points of one group that share a material.
typedef struct {
    const char *name;         // "" for none
    Mesh mesh;                // finished, and never empty
    size_t material;          // index into Model.materials
    const size_t *variants;   // or NULL; its material in each of the hierarchy's variants
    const Deformer *deformer; // or NULL
} Part;

// A zeroed model is empty.
typedef struct {
    ARRAY(Part) parts;         // in the order in which the file starts them
    ARRAY(Material) materials; // only those that a part uses
    Hierarchy hierarchy;
    Arena names;
} Model;

// What there is to draw. Without a hierarchy, that is each part once, at a node of NO_ITEM.
static inline size_t model_placement_count(const Model *model) {
    return model->hierarchy.scenes ? model->hierarchy.placement_count : model->parts.count;
}

static inline PartPlacement model_placement(const Model *model, size_t index) {
    return model->hierarchy.scenes ? model->hierarchy.placements[index]
                                   : (PartPlacement){index, NO_ITEM};
}

// Takes a half-built model too.
void model_destroy(Model *model);
