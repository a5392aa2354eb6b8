// Polygons whose corners index separate lists of positions, UVs and normals: what a text format
// holds before it becomes meshes. A zeroed set is empty.
#pragma once

#include "asset/model.h"
#include "base/array.h"

#define NO_INDEX UINT32_MAX

// Any other value is a group, whose faces are smoothed wherever they touch.
#define SMOOTHING_OFF 0U
#define SMOOTHING_BY_ANGLE UINT32_MAX

typedef struct {
    uint32_t position;
    uint32_t uv, normal; // or NO_INDEX
} Corner;

typedef struct {
    uint32_t first, count; // corners: 3 or more
    uint32_t part;
    uint32_t smoothing;
} Face;

typedef struct {
    ARRAY(vec3s) positions;
    ARRAY(vec4s) colors; // linear, by position; it may be shorter, and alpha 0 stands for none
    ARRAY(vec2s) uvs;
    ARRAY(vec3s) normals; // of length 1
    ARRAY(Corner) corners;
    ARRAY(Face) faces;
} FaceSet;

// Gives a normal to every corner that has none. False when memory runs out.
bool faces_add_normals(FaceSet *set);

// Fills and finishes the mesh of each part, all of which must have a face. Corners must have
// normals. False when memory runs out.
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
