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

// All its items lie within `data`, with any sparse ones put in.
typedef struct Accessor {
    const json_object *json;
    const uint8_t *data;
    size_t count, stride;
    size_t width; // components in an item
    Component component;
    bool normalized;
    const float *kept; // see gltf_accessor_keep
} Accessor;

// The accessor that a member names, which must have items of `least` to `most` components. NULL if
// the member is absent, and after any failure.
Accessor *gltf_accessor(Gltf *gltf, const json_object *object, const char *key, size_t least,
                        size_t most);

// Reads the items at `picks`, or with NULL the first `count`, to every `step`th float of `out`.
// What is not finite becomes 0, and makes it return false.
bool accessor_read(const Accessor *accessor, const uint32_t *picks, size_t count, float *out,
                   size_t step);

// Whether it holds whole numbers from 0, for accessor_whole to read.
bool accessor_is_whole(const Accessor *accessor);
uint32_t accessor_whole(const Accessor *accessor, size_t item, size_t component);

// All its numbers, which must be finite, to last as long as the model. NULL on failure.
const float *gltf_accessor_keep(Gltf *gltf, Accessor *accessor);
