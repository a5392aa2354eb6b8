#include "import/gltf/buffer_view.h"

#include "base/files/file.h"
#include "import/gltf/uri.h"

#include <meshoptimizer.h>

static bool read_buffer(Gltf *gltf, const json_object *json, const char *uri, Buffer *buffer) {
    if (gltf_uri_is_data(uri)) {
        return gltf_uri_data(gltf, json, buffer);
    }
    char *path = gltf_uri_path(gltf, json);
    Error cause;
    const bool ok = path && (file_read_named(path, buffer, &cause) ||
                             GLTF_FAIL(gltf, json, "uri", "%s", cause.message));
    gltf_add_budget(gltf, buffer->size);
    free(path);
    return ok;
}

static Bytes buffer_bytes(Gltf *gltf, size_t index) {
    const json_object *json = gltf_item(gltf, "buffers", index);
    const char *uri = gltf_string(gltf, json, "uri");
    const size_t length = gltf_size(gltf, json, "byteLength", 0);
    if (!gltf_require(gltf, json, "byteLength") || gltf->failed) {
        return (Bytes){0};
    }
    Bytes bytes = gltf->bin_chunk;
    if (uri || index > 0 || !bytes.data) {
        Buffer *buffer = &gltf->buffers[index];
        if (!gltf_require(gltf, json, "uri") ||
            (!buffer->data && !read_buffer(gltf, json, uri, buffer))) {
            return (Bytes){0};
        }
        bytes = (Bytes){(const uint8_t *)buffer_text(buffer), buffer->size};
    }
    if (bytes.size < length) {
        gltf_fail(gltf, json, "byteLength", "is %zu, but there are only %zu bytes", length,
                  bytes.size);
        return (Bytes){0};
    }
    return (Bytes){bytes.data, length};
}

// Returns the byte range that an object's "buffer", "byteOffset" and "byteLength" describe.
static Bytes slice(Gltf *gltf, const json_object *json) {
    const size_t index = gltf_index(gltf, json, "buffer", "buffers");
    const size_t offset = gltf_size(gltf, json, "byteOffset", 0);
    const size_t length = gltf_size(gltf, json, "byteLength", 0);
    if (!gltf_require(gltf, json, "buffer") || !gltf_require(gltf, json, "byteLength") ||
        gltf->failed) {
        return (Bytes){0};
    }
    const Bytes buffer = buffer_bytes(gltf, index);
    if (buffer.data && offset + length > buffer.size) {
        gltf_fail(gltf, json, NULL, "ends at byte %zu of a buffer of %zu", offset + length,
                  buffer.size);
    }
    return gltf->failed || !buffer.data ? (Bytes){0} : (Bytes){buffer.data + offset, length};
}

enum { MODE_ATTRIBUTES, MODE_TRIANGLES, MODE_INDICES };
enum {
    MESHOPT_FILTER_NONE,
    MESHOPT_FILTER_OCTAHEDRAL,
    MESHOPT_FILTER_QUATERNION,
    MESHOPT_FILTER_EXPONENTIAL
};

// meshoptimizer asserts these conditions instead of returning an error, so they are checked first.
static bool is_decodable(int mode, int filter, size_t count, size_t stride) {
    if (mode != MODE_ATTRIBUTES) {
        return (stride == 2 || stride == 4) && filter == MESHOPT_FILTER_NONE &&
               (mode == MODE_INDICES || count % 3 == 0);
    }
    return stride > 0 && stride % 4 == 0 && stride <= 256 &&
           (filter != MESHOPT_FILTER_OCTAHEDRAL || stride <= 8) &&
           (filter != MESHOPT_FILTER_QUATERNION || stride == 8);
}

static Bytes decode_meshopt(Gltf *gltf, const json_object *json) {
    static const char *const modes[] = {"ATTRIBUTES", "TRIANGLES", "INDICES", NULL};
    static const char *const filters[] = {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", NULL};
    static int (*const decoders[])(void *, size_t, size_t, const unsigned char *, size_t) = {
        meshopt_decodeVertexBuffer, meshopt_decodeIndexBuffer, meshopt_decodeIndexSequence};
    static void (*const filter_decoders[])(void *, size_t, size_t) = {
        NULL, meshopt_decodeFilterOct, meshopt_decodeFilterQuat, meshopt_decodeFilterExp};
    const int mode = gltf_enum(gltf, json, "mode", modes);
    const int filter = gltf_enum(gltf, json, "filter", filters);
    const size_t count = gltf_size(gltf, json, "count", 0);
    const size_t stride = gltf_size(gltf, json, "byteStride", 0);
    if (count == 0 || !is_decodable(mode, filter, count, stride)) {
        gltf_fail(gltf, json, NULL, "%zu items of %zu bytes do not suit mode %s with filter %s",
                  count, stride, modes[mode], filters[filter]);
    }
    const Bytes packed = slice(gltf, json);
    uint8_t *data = gltf_alloc(gltf, &gltf->scratch, count, stride);
    if (!data) {
        return (Bytes){0};
    }
    if (decoders[mode](data, count, stride, packed.data, packed.size) != 0) {
        gltf_fail(gltf, json, NULL, "the compressed data is damaged");
        return (Bytes){0};
    }
    if (filter_decoders[filter]) {
        filter_decoders[filter](data, count, stride);
    }
    return (Bytes){data, count * stride};
}

Bytes gltf_buffer_view(Gltf *gltf, const json_object *object) {
    const size_t index = gltf_index(gltf, object, "bufferView", "bufferViews");
    if (!gltf_require(gltf, object, "bufferView") || gltf->failed) {
        return (Bytes){0};
    }
    if (!gltf->views[index].data) {
        const json_object *json = gltf_item(gltf, "bufferViews", index);
        const json_object *packed = gltf_extension(gltf, json, "EXT_meshopt_compression");
        gltf->views[index] = packed ? decode_meshopt(gltf, packed) : slice(gltf, json);
    }
    return gltf->views[index];
}
