// A list of vertices and the faces that index it, as PLY and OFF store them, and its conversion to
// parts.
#pragma once

#include "import/parts.h"

// Stands for a colour that is not given.
#define NO_COLOR ((vec4s){{-INFINITY, 0, 0, 1}})

// sRGB colours on the scale of the file, with an alpha of -1 if it gives none. The list is empty or
// has a colour for each item.
typedef struct {
    vec4s *items;
    size_t count, capacity;
    bool integers; // The type says that full intensity is 255 or more, and never 1.
} Colors;

// Lines or points.
typedef struct {
    ARRAY(uint32_t) indices;
    Colors colors; // by index
} IndexList;

// Apart from `positions` and `corners`, an array is empty if the file has no such data.
typedef struct {
    Model *model;
    Stream *stream;
    bool has_origin;

    ARRAY(vec3s) positions;
    ARRAY(vec4s) normals;
    ARRAY(vec2s) uvs;
    Colors colors;
    size_t not_finite; // the number of such positions

    size_t face_count;
    ARRAY(uint32_t) corners;
    ARRAY(vec2s) corner_uvs;
    ARRAY(uint32_t) face_sizes;     // It ends early if the remaining faces are triangles.
    ARRAY(uint32_t) face_materials; // It ends early if the remaining faces have material 0.
    Colors face_colors;
    size_t textured_materials; // Materials below this number ignore the colours of faces.

    IndexList lines, points;
} Indexed;

typedef struct {
    const uint32_t *corners;
    uint32_t count;   // 1 makes a point, and 2 a line
    const vec2s *uvs; // by corner, or NULL
    vec4s color;      // or NO_COLOR
    uint32_t material;
} IndexedFace;

// These fail the stream when memory runs out. A file gives `normal` and `uv` either for all of its
// vertices or for none. Faces may come before their vertices.
bool indexed_add_vertex(Indexed *indexed, const double position[3], const double *normal,
                        const double *uv, vec4s color);
bool indexed_add_face(Indexed *indexed, const IndexedFace *face);

// Adds the faces, the lines and the points to the model, or all the vertices as a point cloud if
// there are none of those. Call parts_finish next.
bool indexed_build(Indexed *indexed);
void indexed_destroy(Indexed *indexed);

// Returns (0, 0) in place of a UV that is not finite.
vec2s indexed_uv(Indexed *indexed, const double uv[2]);

// The rest is shared by the files that implement the above.

static inline bool is_given(vec4s color) {
    return color.x != -INFINITY;
}

// Appends the colour of item number `index`. Returns false when memory runs out.
bool colors_add(Colors *colors, size_t index, vec4s color);

// Converts all the colours to linear ones, and chooses between those of vertices and of faces.
void indexed_finish_colors(Indexed *indexed);

// Adds a part for each material of the faces. Returns false when memory runs out.
bool indexed_build_faces(Indexed *indexed);
