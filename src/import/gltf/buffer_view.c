#include "import/gltf/buffer_view.h"

#include "base/files/file.h"
#include "import/gltf/meshopt.h"
#include "import/gltf/uri.h"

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

// The buffer that a compressed view itself names is often only a placeholder, with no bytes.
static bool has_fallback(Gltf *gltf, const json_object *view) {
    const size_t index = gltf_index(gltf, view, "buffer", "buffers");
    return index != NO_ITEM && (json_member(gltf_item(gltf, "buffers", index), "uri") ||
                                (index == 0 && gltf->bin_chunk.data));
}

static Bytes read_view(Gltf *gltf, const json_object *view) {
    const json_object *meshopt = gltf_extension(gltf, view, "KHR_meshopt_compression");
    meshopt = meshopt ? meshopt : gltf_extension(gltf, view, "EXT_meshopt_compression");
    if (meshopt) {
        const Bytes decoded = gltf_decode_meshopt(gltf, meshopt, slice(gltf, meshopt));
        if (decoded.data || gltf->failed) {
            return decoded;
        }
        if (!has_fallback(gltf, view)) {
            gltf_fail(gltf, meshopt, NULL,
                      "uses version 1 of the attribute codec, which this libmeshoptimizer cannot "
                      "decode, and has no fallback data; export it with EXT_meshopt_compression "
                      "(gltfpack -cc -ce ext) or without compression");
        }
    }
    return slice(gltf, view);
}

Bytes gltf_buffer_view(Gltf *gltf, const json_object *object) {
    const size_t index = gltf_index(gltf, object, "bufferView", "bufferViews");
    if (!gltf_require(gltf, object, "bufferView") || gltf->failed) {
        return (Bytes){0};
    }
    if (!gltf->views[index].data) {
        gltf->views[index] = read_view(gltf, gltf_item(gltf, "bufferViews", index));
    }
    return gltf->views[index];
}
