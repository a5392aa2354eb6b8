// Loops over the triangles of a large mesh would spend much of their time waiting for memory.
#pragma once

#include "asset/mesh/mesh.h"

// Starts to fetch the indices and a vertex that lie some way beyond the triangle at `index`. GCC
// drops the calls of a function that only prefetches, unless it is inlined first.
__attribute__((always_inline)) static inline void mesh_prefetch(const Mesh *mesh, size_t index) {
    enum { LOOKAHEAD = 3 * 128 };
    if (index + 2 * (size_t)LOOKAHEAD < mesh->index_count) {
        __builtin_prefetch(&mesh->indices[index + 2 * (size_t)LOOKAHEAD]);
        const uint32_t vertex = mesh->indices[index + LOOKAHEAD - 1];
        __builtin_prefetch(&mesh->positions[vertex]);
        __builtin_prefetch(mesh->normals ? &mesh->normals[vertex] : NULL);
    }
}
