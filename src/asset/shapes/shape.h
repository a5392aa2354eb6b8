// The built-in shapes, centred on their origin with Y as their axis, with normals and UVs.
#pragma once

#include "asset/mesh/mesh.h"

// A sphere then has 4 million triangles.
enum { MAX_SEGMENTS = 2048 };

typedef enum {
    SHAPE_BOX,
    SHAPE_SPHERE,
    SHAPE_PLANE, // faces +Y; seen from above, u runs along +X and v along -Z
    SHAPE_CYLINDER,
    SHAPE_CONE, // the tip points to +Y
    SHAPE_TORUS,
    SHAPE_LATHE, // these two need a list of points: see lathe_build and tube_build
    SHAPE_TUBE,
} ShapeKind;

// Four-byte members only, so that it can be hashed as bytes. A kind ignores those not its own.
typedef struct {
    ShapeKind kind;
    vec3s size;   // box; a plane uses x and z
    float radius; // sphere, cylinder, cone; for a torus, from its centre to the middle of the tube
    float height; // cylinder, cone
    float tube_radius; // torus
    int segments;      // steps round the Y axis, 3 or more
} Shape;

// Fills a zeroed mesh and finishes it.
bool shape_build(const Shape *shape, Mesh *mesh, Error *error);

// The same for an outline of (radius, y) points, swept round the Y axis. Where it runs upwards, it
// faces outwards. v follows its length.
bool lathe_build(const vec2s *profile, size_t count, int segments, Mesh *mesh, Error *error);

// These add the vertices that the two above would make to *vertices, and fail as they would.
bool shape_count(const Shape *shape, size_t *vertices, Error *error);
bool lathe_count(const vec2s *profile, size_t count, int segments, size_t *vertices, Error *error);
