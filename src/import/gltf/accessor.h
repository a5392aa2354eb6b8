// Typed arrays within a glTF file's buffer views.
#pragma once

#include "import/gltf/reader.h"

typedef enum {
    COMPONENT_I8 = 5120,
    COMPONENT_U8,
    COMPONENT_I16,
    COMPONENT_U16,
    COMPONENT_U32 = 5125,
    COMPONENT_FLOAT,
} Component;

// A validated accessor. All of its items lie within `data`, with sparse values already substituted.
typedef struct Accessor {
    const json_object *json;
    const uint8_t *data;
    size_t count, stride;
    size_t width; // components in an item
    Component component;
    bool normalized;
    const float *floats; // the cached result of gltf_accessor_floats
} Accessor;

// Returns the accessor whose index is the member `key`. Its items must have between `min_width` and
// `max_width` components. Returns NULL if the member is absent, and after any failure.
Accessor *gltf_accessor(Gltf *gltf, const json_object *object, const char *key, size_t min_width,
                        size_t max_width);

// Converts `count` items to floats, and writes them to `out` at intervals of `step` floats.
// `source_indices` lists the items to read; if it is NULL, the first `count` are read. A value that
// is not finite is written as 0, and makes the function return false.
bool accessor_read(const Accessor *accessor, const uint32_t *source_indices, size_t count,
                   float *out, size_t step);

// Whether the components are unsigned integers, which accessor_uint can read.
bool accessor_is_uint(const Accessor *accessor);
uint32_t accessor_uint(const Accessor *accessor, size_t item, size_t component);

// Returns all of the accessor's components as floats, which the model owns. Returns NULL on
// failure, which includes a value that is not finite.
const float *gltf_accessor_floats(Gltf *gltf, Accessor *accessor);
