// Indexed triangles, counter-clockwise from the front; or lines, or points. A mesh owns its arrays.
#pragma once

#include "base/error.h"
#include "base/hash.h"
#include "base/math/geometry.h"

typedef enum { PRIMITIVE_TRIANGLES, PRIMITIVE_LINES, PRIMITIVE_POINTS } Primitive;

// How many of a mesh's triangles lie back to back with another triangle of its model.
typedef enum { TWINS_NONE, TWINS_SOME, TWINS_ALL } Twins;

typedef struct {
    size_t first, end;
} IndexRange;

typedef struct {
    size_t vertex_count, index_count;
    vec3s *positions;
    // xyz has length 1. w is the bulge: how far the smooth surface that the normals describe rises
    // above the flat triangles round this vertex. Shadow lookups start that much higher, or coarse
    // meshes would shade themselves in steps where light grazes them.
    // Lines and points may have none, and are then unlit.
    vec4s *normals;
    vec2s *uvs;        // or NULL; (0, 0) is a picture's bottom left corner
    vec2s *second_uvs; // or NULL
    vec4s *colors;     // or NULL; linear, with straight alpha
    vec4s *tangents;   // or NULL; xyz follows u, and w x cross(normal, tangent) follows v
    uint32_t *indices;
    Primitive primitive; // Each has 3, 2 or 1 indices.

    // Set by mesh_finish.
    Bounds bounds;
    float max_bulge;
    Hash hash; // Of all the arrays that exist at that point.

    // Set by mesh_build_clusters.
    Bounds *clusters;   // A box round each CLUSTER_TRIANGLES triangles.
    bool is_watertight; // See watertight.h.

    bool transient; // Skinned or morphed for one frame only.
    bool is_box;    // The triangles are exactly the six faces of `bounds`.
    // Triangles are drawn flat shaded, so that faces can share vertices across sharp edges. The
    // normals then only light wireframes and points. Set it before mesh_finish.
    bool flat;

    Twins twins; // Set by model_find_back_to_back_faces.
} Mesh;

// Works out the bulges, bounds and hash, once the other arrays are filled.
void mesh_finish(Mesh *mesh);

// Averages a tangent for each vertex, and splits none; model files use mikktspace.h instead.
// Does nothing for lines and points, or a mesh that has tangents already, or no UVs.
bool mesh_add_tangents(Mesh *mesh, Error *error);

// Gives each vertex the normal of its triangle, for triangles that share no vertices.
void mesh_set_flat_normals(Mesh *mesh);

static inline size_t mesh_triangle_count(const Mesh *mesh) {
    return mesh->primitive == PRIMITIVE_TRIANGLES ? mesh->index_count / 3 : 0;
}

// Accepts a half-built mesh.
// Whether it lies in a plane along two of its axes, and so can never be in front of itself.
static inline bool mesh_is_planar(const Mesh *mesh) {
    return glms_vec3_min(bounds_size(mesh->bounds)) == 0;
}

void mesh_destroy(Mesh *mesh);
