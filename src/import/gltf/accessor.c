#include "import/gltf/accessor.h"

#include "import/gltf/buffer_view.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "glTF's numbers are read as they lie");

// Returns the size of a component type in bytes, or 0 for an unknown type.
static size_t component_size(size_t component) {
    static const size_t sizes[] = {1, 1, 2, 2, 0, 4, 4};
    return component >= COMPONENT_I8 && component <= COMPONENT_FLOAT
               ? sizes[component - COMPONENT_I8]
               : 0;
}

static size_t item_size(const Accessor *accessor) {
    return accessor->width * component_size(accessor->component);
}

static Component read_component(Gltf *gltf, const json_object *json) {
    const size_t component = gltf_size(gltf, json, "componentType", 0);
    if (component_size(component) == 0) {
        gltf_fail(gltf, json, "componentType", "expected 5120 to 5123, 5125 or 5126");
        return COMPONENT_FLOAT;
    }
    return (Component)component;
}

// Points the accessor at the "bufferView" and "byteOffset" of `json`.
static bool bind_buffer_view(Gltf *gltf, const json_object *json, bool allow_stride,
                             Accessor *accessor) {
    const Bytes view = gltf_buffer_view(gltf, json);
    const size_t offset = gltf_size(gltf, json, "byteOffset", 0);
    if (!view.data || gltf->failed) {
        return false;
    }
    const json_object *view_json =
        gltf_item(gltf, "bufferViews", gltf_index(gltf, json, "bufferView", "bufferViews"));
    const size_t size = item_size(accessor);
    const size_t stride = allow_stride ? gltf_size(gltf, view_json, "byteStride", 0) : 0;
    if (stride > 0 && (stride < size || stride > 256)) {
        return GLTF_FAIL(gltf, view_json, "byteStride", "%zu does not suit items of %zu bytes",
                         stride, size);
    }
    accessor->stride = stride ? stride : size;
    const size_t end = offset + (accessor->count - 1) * accessor->stride + size;
    if (end > view.size) {
        return GLTF_FAIL(gltf, json, NULL, "ends at byte %zu of a buffer view of %zu", end,
                         view.size);
    }
    accessor->data = view.data + offset;
    return !gltf->failed;
}

static bool apply_sparse(Gltf *gltf, const json_object *sparse, const Accessor *accessor,
                         uint8_t *dense) {
    const size_t count = gltf_size(gltf, sparse, "count", 0);
    if (count == 0 || count > accessor->count) {
        return GLTF_FAIL(gltf, sparse, "count", "expected 1 to %zu", accessor->count);
    }
    if (!gltf_require(gltf, sparse, "indices") || !gltf_require(gltf, sparse, "values")) {
        return false;
    }
    const json_object *json = gltf_object(gltf, sparse, "indices");
    Accessor indices = {.count = count, .width = 1, .component = read_component(gltf, json)};
    Accessor values = {.count = count, .width = accessor->width, .component = accessor->component};
    if (!accessor_is_uint(&indices)) {
        return GLTF_FAIL(gltf, json, "componentType", "expected 5121, 5123 or 5125");
    }
    if (!bind_buffer_view(gltf, json, false, &indices) ||
        !bind_buffer_view(gltf, gltf_object(gltf, sparse, "values"), false, &values)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t at = accessor_uint(&indices, i, 0);
        if (at >= accessor->count) {
            return GLTF_FAIL(gltf, json, NULL, "names item %zu of %zu", at, accessor->count);
        }
        memcpy(dense + at * values.stride, values.data + i * values.stride, values.stride);
    }
    return true;
}

static bool open_accessor(Gltf *gltf, const json_object *json, Accessor *accessor) {
    // MAT2 and MAT3 are omitted, because no property that gnomon reads may have those types.
    static const char *const types[] = {"SCALAR", "VEC2", "VEC3", "VEC4", "MAT4", NULL};
    static const size_t widths[] = {1, 2, 3, 4, 16};
    static const uint8_t zeros[16 * sizeof(float)];
    *accessor = (Accessor){.json = json, .data = zeros};
    accessor->count = gltf_size(gltf, json, "count", 0);
    accessor->width = widths[gltf_enum(gltf, json, "type", types)];
    accessor->component = read_component(gltf, json);
    accessor->normalized = gltf_bool(gltf, json, "normalized");
    const json_object *sparse = gltf_object(gltf, json, "sparse");
    if (accessor->count >= UINT32_MAX) {
        return GLTF_FAIL(gltf, json, "count", "is over the limit of 2^32 - 2");
    }
    if (!gltf_require(gltf, json, "type") || !gltf_require(gltf, json, "count") || gltf->failed ||
        (accessor->count > 0 && json_member(json, "bufferView") &&
         !bind_buffer_view(gltf, json, true, accessor))) {
        return false;
    }
    if (!sparse) {
        return true;
    }
    const size_t size = item_size(accessor);
    uint8_t *dense = gltf_alloc(gltf, &gltf->scratch, accessor->count, size);
    if (!dense) {
        return false;
    }
    for (size_t i = 0; accessor->stride > 0 && i < accessor->count; i++) {
        memcpy(dense + i * size, accessor->data + i * accessor->stride, size);
    }
    accessor->data = dense;
    accessor->stride = size;
    return apply_sparse(gltf, sparse, accessor, dense);
}

Accessor *gltf_accessor(Gltf *gltf, const json_object *object, const char *key, size_t min_width,
                        size_t max_width) {
    const size_t index = gltf_index(gltf, object, key, "accessors");
    if (index == NO_ITEM || gltf->failed) {
        return NULL;
    }
    Accessor *accessor = &gltf->accessors[index];
    if (!accessor->json && !open_accessor(gltf, gltf_item(gltf, "accessors", index), accessor)) {
        return NULL;
    }
    if (accessor->width < min_width || accessor->width > max_width) {
        gltf_fail(gltf, object, key, "needs items of %zu numbers, but accessors[%zu] has %zu",
                  max_width, index, accessor->width);
        return NULL;
    }
    return accessor;
}

bool accessor_is_uint(const Accessor *accessor) {
    return accessor->component == COMPONENT_U8 || accessor->component == COMPONENT_U16 ||
           accessor->component == COMPONENT_U32;
}

// Returns a component's raw bits. This works for every component type, and number_at relies on
// that.
uint32_t accessor_uint(const Accessor *accessor, size_t item, size_t component) {
    const uint8_t *at = accessor->data + item * accessor->stride;
    if (accessor->component <= COMPONENT_U8) {
        return at[component];
    }
    if (accessor->component <= COMPONENT_U16) {
        return at[2 * component] | (uint32_t)at[2 * component + 1] << 8;
    }
    uint32_t value;
    memcpy(&value, at + 4 * component, sizeof value);
    return value;
}

static float number_at(const Accessor *accessor, size_t item, size_t component) {
    const uint32_t bits = accessor_uint(accessor, item, component);
    const bool normalized = accessor->normalized;
    switch (accessor->component) {
    case COMPONENT_I8:
        return normalized ? glm_max((int8_t)bits / 127.0F, -1) : (int8_t)bits;
    case COMPONENT_U8:
        return (float)bits / (normalized ? 255.0F : 1);
    case COMPONENT_I16:
        return normalized ? glm_max((int16_t)bits / 32767.0F, -1) : (int16_t)bits;
    case COMPONENT_U16:
        return (float)bits / (normalized ? 65535.0F : 1);
    case COMPONENT_U32:
        return (float)bits;
    default: {
        float value;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    }
}

bool accessor_read(const Accessor *accessor, const uint32_t *source_indices, size_t count,
                   float *out, size_t step) {
    bool finite = true;
    for (size_t i = 0; i < count; i++, out += step) {
        for (size_t c = 0; c < accessor->width; c++) {
            const float value = number_at(accessor, source_indices ? source_indices[i] : i, c);
            finite &= isfinite(value) != 0;
            out[c] = isfinite(value) ? value : 0;
        }
    }
    return finite;
}

const float *gltf_accessor_floats(Gltf *gltf, Accessor *accessor) {
    if (!accessor->floats) {
        float *numbers =
            gltf_alloc_in_model(gltf, accessor->count, accessor->width * sizeof(float));
        if (numbers && !accessor_read(accessor, NULL, accessor->count, numbers, accessor->width)) {
            gltf_fail(gltf, accessor->json, NULL, "holds a number that is not finite");
        }
        accessor->floats = numbers;
    }
    return gltf->failed ? NULL : accessor->floats;
}
