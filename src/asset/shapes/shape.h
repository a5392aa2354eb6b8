// The built-in shapes, centred on their origin with Y as their axis, with normals and UVs.
#pragma once

#include "asset/mesh/mesh.h"

// At this limit, a sphere has 4 million triangles.
enum { MAX_SEGMENTS = 2048 };

typedef enum {
    SHAPE_BOX,
    SHAPE_SPHERE,
    SHAPE_PLANE, // faces +Y; seen from above, u runs along +X and v along -Z
    SHAPE_CYLINDER,
    SHAPE_CONE, // the tip points to +Y
    SHAPE_TORUS,
    SHAPE_LATHE, // lathes and tubes need a list of points: see lathe_build and tube_build
    SHAPE_TUBE,
} ShapeKind;

// All members are four bytes wide, so that the struct has no padding and can be hashed as bytes.
// Each kind of shape ignores the members that do not apply to it.
typedef struct {
    ShapeKind kind;
    vec3s size;   // box; a plane uses x and z
    float radius; // sphere, cylinder, cone; for a torus, from its centre to the middle of the tube
    float height; // cylinder, cone
    float tube_radius; // torus
    int segments;      // subdivisions around the Y axis, 3 or more
} Shape;

// Fills a zeroed mesh and calls mesh_finish.
bool shape_build(const Shape *shape, Mesh *mesh, Error *error);

// Like shape_build, for a profile of (radius, y) points that is revolved about the Y axis. The
// surface faces outwards where the profile runs upwards. v follows the length of the profile.
bool lathe_build(const vec2s *profile, size_t count, int segments, Mesh *mesh, Error *error);

// These add to *vertices the number of vertices that shape_build or lathe_build would make, and
// fail on the same invalid input.
bool shape_count_vertices(const Shape *shape, size_t *vertices, Error *error);
bool lathe_count_vertices(const vec2s *profile, size_t count, int segments, size_t *vertices,
                          Error *error);
