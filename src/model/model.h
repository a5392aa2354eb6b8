// A model file as plain meshes and materials.
#pragma once

#include "base/arena.h"
#include "model/material.h"
#include "model/mesh.h"

// Triangles of one group that share a material.
typedef struct {
    const char *name; // "" for none
    Mesh mesh;        // finished, and never empty
    size_t material;  // index into Model.materials
} Part;

// A zeroed model is empty.
typedef struct {
    ARRAY(Part) parts;         // in the order in which the file starts them
    ARRAY(Material) materials; // only those that a part uses
    Arena names;
} Model;

// Whether the extension is that of a format which model_load reads.
bool model_is_supported(const char *path);

// Fills a zeroed model. Its textures are only requested from `textures`, which must outlive it.
// What can be done without, such as a missing material library, adds to `warnings`.
bool model_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                Error *error);

// Takes a half-built model too.
void model_destroy(Model *model);
