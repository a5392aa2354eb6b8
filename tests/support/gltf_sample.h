// Writes small glTF files. Data is added first, and numbered from 0; JSON may use 'single quotes'.
#pragma once

#include "support/render.h"

// Forgets all data.
void sample_begin(void);

// `more` is further members of the view, or "".
int sample_view(const void *bytes, size_t size, const char *more);

// Adds an accessor with these members.
int sample_accessor(const char *members);

// Adds a view and an accessor for the whole of it. `more` is further members of the accessor.
int sample_data(const void *bytes, size_t size, int component, const char *type, const char *more);

#define SAMPLE_DATA(Type, component, type, more, ...)                                              \
    sample_data((const Type[]){__VA_ARGS__}, sizeof((const Type[]){__VA_ARGS__}), component, type, \
                more)
#define FLOATS(type, ...) SAMPLE_DATA(float, 5126, type, "", __VA_ARGS__)
#define BYTES(type, ...) SAMPLE_DATA(uint8_t, 5121, type, "", __VA_ARGS__)

// Begins with accessor 0: the triangle (0, 0, 0), (1, 0, 0), (0, 1, 0).
void sample_begin_triangle(void);
#define TRIANGLE_MESH "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}}]}]"

// Begins with accessors 0 to 3: a square from -1 to 1 that faces +Z, with UVs that stand upright.
void sample_begin_square(void);
#define SQUARE_ATTRIBUTES "'POSITION': 0, 'NORMAL': 1, 'TEXCOORD_0': 2"
#define SQUARE "'attributes': {" SQUARE_ATTRIBUTES "}, 'indices': 3"

// Writes the data and these top-level members. A .gltf has its data in the file that `uri` names,
// which is written as `data_path`, or with a NULL one in a data URI.
void sample_write_with(const char *path, const char *members, const char *uri,
                       const char *data_path);

static inline void sample_write(const char *path, const char *members) {
    sample_write_with(path, members, NULL, NULL);
}

// The bytes as a data URI, until the next call.
const char *data_uri(const void *bytes, size_t size);

// A scene of m.glb or m.gltf, with more members for its object. Its 40x40 picture shows x and y
// from -1 to 1 on black, with no lights.
const char *sample_scene(const char *path, const char *more);

// Writes m.glb and opens that scene of it.
LoadedScene *sample_open(const char *members, const char *more);

// Writes m.gltf, which must be refused with this message.
void assert_sample_refused(const char *members, const char *message);

// Where a corner of a draw is in the world.
vec3s corner_at(LoadedScene *loaded, double time, size_t draw, size_t corner);
