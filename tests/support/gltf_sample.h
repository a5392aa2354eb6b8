// Writes small glTF files for tests. Add the buffer views and accessors first; each function
// returns the new index, counted from 0. JSON may use 'single quotes'.
#pragma once

#include "support/render.h"

// Starts a new sample, discarding all buffer views and accessors.
void sample_begin(void);

// Adds a buffer view. `extra_members` holds further JSON members of the view, or is "".
int sample_view(const void *bytes, size_t size, const char *extra_members);

// Adds an accessor with these members.
int sample_accessor(const char *members);

// Adds a buffer view and an accessor that covers it. `extra_members` holds further JSON members of
// the accessor.
int sample_data(const void *bytes, size_t size, int component, const char *type,
                const char *extra_members);

#define SAMPLE_DATA(Type, component, type, extra_members, ...)                                     \
    sample_data((const Type[]){__VA_ARGS__}, sizeof((const Type[]){__VA_ARGS__}), component, type, \
                extra_members)
#define FLOATS(type, ...) SAMPLE_DATA(float, 5126, type, "", __VA_ARGS__)
#define BYTES(type, ...) SAMPLE_DATA(uint8_t, 5121, type, "", __VA_ARGS__)

// Starts a sample whose accessor 0 is the triangle (0, 0, 0), (1, 0, 0), (0, 1, 0).
void sample_begin_triangle(void);
#define TRIANGLE_MESH "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}}]}]"

// Starts a sample whose accessors 0 to 3 are a square from -1 to 1 that faces +Z, with upright UVs.
void sample_begin_square(void);
#define SQUARE_ATTRIBUTES "'POSITION': 0, 'NORMAL': 1, 'TEXCOORD_0': 2"
#define SQUARE "'attributes': {" SQUARE_ATTRIBUTES "}, 'indices': 3"

// Writes the sample with these top-level JSON members. A .gltf refers to its buffer by `uri`, or
// embeds it as a data URI if `uri` is NULL. If `data_path` is not NULL, the buffer is also written
// to that file.
void sample_write_with(const char *path, const char *members, const char *uri,
                       const char *data_path);

static inline void sample_write(const char *path, const char *members) {
    sample_write_with(path, members, NULL, NULL);
}

// Encodes the bytes as a data URI, which is valid until the next call.
const char *data_uri(const void *bytes, size_t size);

// Returns a scene with the model at `path`, whose object also has `extra_members`. The 40x40 image
// shows x and y from -1 to 1 on black, with no lights.
const char *sample_scene(const char *path, const char *extra_members);

// Writes m.glb and loads it in sample_scene.
LoadedScene *sample_open(const char *members, const char *extra_members);

// Writes m.gltf, which must be refused with this message.
void assert_sample_refused(const char *members, const char *message);

// Returns the world-space position of a triangle corner in the given draw.
vec3s corner_at(LoadedScene *loaded, double time, size_t draw, size_t corner);
