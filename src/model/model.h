// A model file as plain meshes and materials.
#pragma once

#include "base/arena.h"
#include "model/deform.h"
#include "model/material.h"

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

// Whether the extension is that of a format which model_load reads.
bool model_is_supported(const char *path);

// Whether that format has nodes, and so perhaps cameras.
bool model_has_hierarchy(const char *path);

// Appends the extensions of those formats to a message, as " .obj, .gltf".
void model_list_formats(Error *error);

// What there is to draw. Without a hierarchy, that is each part once, at a node of NO_ITEM.
static inline size_t model_mount_count(const Model *model) {
    return model->hierarchy.scenes ? model->hierarchy.mount_count : model->parts.count;
}

static inline Mount model_mount(const Model *model, size_t index) {
    return model->hierarchy.scenes ? model->hierarchy.mounts[index] : (Mount){index, NO_ITEM};
}

// Fills a zeroed model. Its textures are only requested from `textures`, which must outlive it.
// What can be done without, such as a missing material library, adds to `warnings`.
bool model_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                Error *error);

// Takes a half-built model too.
void model_destroy(Model *model);
