// A circular tube along a curve, with normals and UVs. u runs around the tube, and v from end to
// end.
#pragma once

#include "asset/mesh/mesh.h"

typedef struct {
    const vec3s *points;
    size_t point_count;
    float radius;
    int segments; // subdivisions around the tube, 3 or more
    bool closed;  // the tube joins back to its first point; otherwise its ends are capped
    // If not zero, each span hangs as a cable whose middle is offset this far from the straight
    // line.
    vec3s sag;
} Tube;

// Fills a zeroed mesh and calls mesh_finish.
bool tube_build(const Tube *tube, Mesh *mesh, Error *error);

// Adds to *vertices the number of vertices that tube_build would make, and fails on the same
// invalid input. It samples the curve, which is most of the work of building a thin tube.
bool tube_count_vertices(const Tube *tube, size_t *vertices, Error *error);
// Returns an upper bound on the number of vertices, without sampling the curve.
size_t tube_max_vertices(const Tube *tube);

Hash tube_hash(const Tube *tube);
