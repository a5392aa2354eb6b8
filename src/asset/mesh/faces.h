// Polygons whose corners index separate lists of positions, UVs and normals, as text formats such
// as OBJ store them before conversion to meshes. A zeroed FaceSet is empty.
#pragma once

#include "asset/model.h"
#include "base/array.h"

#define NO_INDEX UINT32_MAX

// Special values of Face.smoothing. Any other value is a smoothing group, whose faces are smoothed
// together wherever they touch.
#define SMOOTHING_OFF 0U
#define SMOOTHING_BY_ANGLE UINT32_MAX

typedef struct {
    uint32_t position;
    uint32_t uv, normal; // or NO_INDEX
} Corner;

typedef struct {
    uint32_t first, count; // a range of 3 or more corners
    uint32_t part;
    uint32_t smoothing;
} Face;

typedef struct {
    ARRAY(vec3s) positions;
    // Linear colours, indexed by position. The array may be shorter than `positions`, and an alpha
    // of 0 means that the position has no colour.
    ARRAY(vec4s) colors;
    ARRAY(vec2s) uvs;
    ARRAY(vec3s) normals; // unit length
    ARRAY(Corner) corners;
    ARRAY(Face) faces;
} FaceSet;

// Generates a normal for every corner that has none. Returns false when memory runs out.
bool faces_add_normals(FaceSet *set);

// Builds each part's mesh and calls mesh_finish on it. Every part must have at least one face, and
// every corner must have a normal. Returns false when memory runs out.
bool faces_build_meshes(const FaceSet *set, Part *parts, size_t part_count);

static inline void faces_destroy(FaceSet *set) {
    free(set->positions.items);
    free(set->colors.items);
    free(set->uvs.items);
    free(set->normals.items);
    free(set->corners.items);
    free(set->faces.items);
    *set = (FaceSet){0};
}
