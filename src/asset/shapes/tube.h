// A round tube along a curve, with normals and UVs: u goes round it and v from end to end.
#pragma once

#include "asset/mesh/mesh.h"

typedef struct {
    const vec3s *points;
    size_t point_count;
    float radius;
    int segments; // steps round it, 3 or more
    bool closed;  // it leads back to the first point; otherwise its ends are capped
    // If not zero, each span is a cable whose middle is this far from the straight line.
    vec3s sag;
} Tube;

// Fills a zeroed mesh and finishes it.
bool tube_build(const Tube *tube, Mesh *mesh, Error *error);

// Adds the vertices that it would make to *vertices, and fails as it would. This traces the curve,
// which is most of the work for a thin tube; the bound below takes none.
bool tube_count(const Tube *tube, size_t *vertices, Error *error);
size_t tube_most_vertices(const Tube *tube);

Hash tube_hash(const Tube *tube);
