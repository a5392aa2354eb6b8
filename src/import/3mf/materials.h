// Makes the materials of a model, each only once.
#pragma once

#include "import/3mf/layers.h"

// All that decides a material. It has no padding, so that it can be hashed as bytes.
typedef struct {
    const char *name;
    const Resource *display; // A group of display properties, or NULL.
    size_t display_index;    // Within that group.
    // Empty for the default material. One plain layer is the material's colour.
    LayerStack stack;
} Recipe;

// Start with the first three members set, and the rest zeroed.
typedef struct {
    Document *document;
    Model *model;
    TextureSet *textures;
    HashMap made; // From the hash of a recipe to its material. The owner frees it.
    size_t baked_pictures, baked_texels;
} Materials;

// Finds or adds the material, as an index into Model.materials.
bool materials_get(Materials *materials, const Recipe *recipe, size_t *index, Error *error);
