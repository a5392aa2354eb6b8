#include "support/gltf_sample.h"

#include "base/files/path.h"

#include <stdio.h>

static struct {
    uint8_t bytes[4096];
    size_t size;
    char views[8192], accessors[8192];
    int view_count, accessor_count;
} sample;

void sample_begin(void) {
    memset(&sample, 0, sizeof sample);
}

static void append(char list[8192], const char *item) {
    const size_t used = strlen(list);
    assert_true(used + strlen(item) + 2 < 8192);
    snprintf(list + used, 8192 - used, "%s%s", used ? "," : "", item);
}

int sample_view(const void *bytes, size_t size, const char *extra_members) {
    assert_true(sample.size + size + 3 < sizeof sample.bytes);
    append(sample.views, text("{'buffer': 0, 'byteOffset': %zu, 'byteLength': %zu%s%s}",
                              sample.size, size, *extra_members ? ", " : "", extra_members));
    memcpy(sample.bytes + sample.size, bytes, size);
    sample.size += (size + 3) / 4 * 4;
    return sample.view_count++;
}

int sample_accessor(const char *members) {
    append(sample.accessors, text("{%s}", members));
    return sample.accessor_count++;
}

int sample_data(const void *bytes, size_t size, int component, const char *type,
                const char *extra_members) {
    const size_t width = type[0] == 'S' ? 1 : type[0] == 'M' ? 16 : (size_t)(type[3] - '0');
    const size_t element_size = width * (component < 5122 ? 1 : component < 5125 ? 2 : 4);
    const int view = sample_view(bytes, size, "");
    return sample_accessor(
        text("'bufferView': %d, 'componentType': %d, 'type': '%s', 'count': %zu%s%s", view,
             component, type, size / element_size, *extra_members ? ", " : "", extra_members));
}

void sample_begin_triangle(void) {
    sample_begin();
    FLOATS("VEC3", 0, 0, 0, 1, 0, 0, 0, 1, 0);
}

void sample_begin_square(void) {
    sample_begin();
    FLOATS("VEC3", -1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0);
    FLOATS("VEC3", 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1);
    FLOATS("VEC2", 0, 1, 1, 1, 1, 0, 0, 0);
    BYTES("SCALAR", 0, 1, 2, 0, 2, 3);
}

const char *data_uri(const void *bytes, size_t size) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    static char uri[8192];
    assert_true(size < 6000);
    char *out = stpcpy(uri, "data:application/octet-stream;base64,");
    for (size_t i = 0; i < size; i += 3) {
        uint8_t group[3] = {0};
        memcpy(group, (const uint8_t *)bytes + i, size - i < 3 ? size - i : 3);
        const unsigned bits = group[0] << 16 | group[1] << 8 | group[2];
        for (size_t j = 0; j < 4; j++) {
            *out++ = j > size - i ? '=' : digits[bits >> (18 - 6 * j) & 63];
        }
    }
    *out = '\0';
    return uri;
}

static void write_binary(const char *path, Buffer *json) {
    buffer_append(json, "   ", (4 - json->size % 4) % 4);
    const uint32_t header[] = {0x46546c67, 2, 28 + json->size + sample.size, json->size,
                               0x4e4f534a};
    const uint32_t chunk[] = {sample.size, 0x004e4942};
    Buffer file = {0};
    buffer_append(&file, header, sizeof header);
    buffer_append(&file, json->data, json->size);
    buffer_append(&file, chunk, sizeof chunk);
    buffer_append(&file, sample.bytes, sample.size);
    write_bytes(path, file.data, file.size);
    buffer_free(&file);
}

void sample_write_with(const char *path, const char *members, const char *uri,
                       const char *data_path) {
    const bool binary = path_has_extension(path, ".glb");
    Buffer json = {0};
    buffer_printf(&json, "{'asset': {'version': '2.0'},\n%s,\n'accessors': [%s],\n", members,
                  sample.accessors);
    buffer_printf(&json, "'bufferViews': [%s],\n'buffers': [{'byteLength': %zu", sample.views,
                  sample.size);
    if (!binary) {
        buffer_printf(&json, ", 'uri': '%s'", uri ? uri : data_uri(sample.bytes, sample.size));
    }
    buffer_append_text(&json, "}]}");
    REQUIRE(!json.failed, "out of memory");
    for (char *quote = strchr(json.data, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    if (binary) {
        write_binary(path, &json);
    } else {
        write_text(path, json.data);
    }
    if (data_path) {
        write_bytes(data_path, sample.bytes, sample.size);
    }
    buffer_free(&json);
}

const char *sample_scene(const char *path, const char *extra_members) {
    return text("{'image': {'size': [40, 40], 'antialias': 'none', 'background': 0}, 'lights': [],"
                " 'camera': {'position': [0, 0, 5], 'target': [0, 0, 0], 'ortho_height': 2},"
                " 'animation': {}, 'objects': [{'model': '%s', %s}]}",
                path, extra_members);
}

LoadedScene *sample_open(const char *members, const char *extra_members) {
    sample_write("m.glb", members);
    return open_scene(sample_scene("m.glb", extra_members), NULL);
}

void assert_sample_refused(const char *members, const char *message) {
    sample_write("m.gltf", members);
    assert_refused(sample_scene("m.gltf", ""), NULL, message);
}

vec3s corner_at(LoadedScene *loaded, double time, size_t draw, size_t corner) {
    const SceneState *state = &frame_at(loaded, time)->state;
    REQUIRE(draw < state->draws.count, "there are only %zu draws", state->draws.count);
    const Draw *item = &state->draws.items[draw];
    return glms_mat4_mulv3(item->world, item->mesh->positions[item->mesh->indices[corner]], 1);
}
