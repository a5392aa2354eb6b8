// Blends the layers of multi-properties. A material has one colour map, so layers that include
// textures are baked into one picture.
#pragma once

#include "import/3mf/document.h"

// It has no padding, so that it can be hashed as bytes.
typedef struct {
    size_t texture;    // An index into Document.resources, or NO_ITEM for a plain colour.
    float color[4];    // For a texture, what lies outside it if it is not tiled.
    size_t multiplies; // Otherwise it is mixed in by its alpha.
} Layer;

typedef struct {
    size_t count;
    size_t on_material; // The first layer is a base or composite material.
    Layer layers[MAX_LAYERS];
} LayerStack;

// Blends one colour for each layer. The result's alpha is how much of the material is covered.
vec4s layers_blend(const LayerStack *stack, const vec4s *colors);

typedef struct {
    const Buffer *files[MAX_LAYERS]; // The picture of each layer that has a texture, or NULL.
    const Resource *top;             // The texture whose sampling the result takes.
    float bare_alpha, covered_alpha; // The alpha to store where the material shows, and where not.
} BakeRequest;

// Appends a picture file to `baked`, and adjusts `sampling` for it. `budget` is the number of
// texels that may still be blended. Errors give the cause only.
bool layers_bake(const LayerStack *stack, const Document *document, const BakeRequest *request,
                 size_t *budget, Buffer *baked, Sampling *sampling, Error *error);
