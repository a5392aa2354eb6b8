// Finds geometry that is both negligible and far from the rest of a model.
#pragma once

#include "asset/mesh/mesh.h"

// A mesh, placed in its model. A mesh of triangles must have its clusters.
typedef struct {
    const Mesh *mesh;
    mat4s matrix;
} Piece;

enum { PRIMITIVE_KINDS = PRIMITIVE_POINTS + 1 };

typedef struct {
    Bounds core;                    // Encloses everything but the outliers, in the model's space.
    size_t counts[PRIMITIVE_KINDS]; // The primitives outside the core, by kind.
    size_t degenerate;              // The triangles with no area, which `counts` omits.
} Outliers;

// Returns whether the model has outliers, and if so describes them. They may be only unused
// vertices, in which case all the counts are 0.
bool outliers_find(const Piece *pieces, size_t count, Outliers *outliers);

// Returns the bounds of a piece without the outliers, in its mesh's space. They may be empty.
Bounds outliers_trim(const Outliers *outliers, const Piece *piece);
