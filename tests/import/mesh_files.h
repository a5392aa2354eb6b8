// What the tests of STL, PLY and OFF share.
#pragma once

#include "base/files/file.h"
#include "base/math/random.h"
#include "import/import.h"
#include "support/render.h"
#include "support/run.h"

#include <stdio.h>

// The result of the last load.
static struct {
    Model model;
    TextureSet textures;
    Warnings warnings;
    Error error;
} last;

static inline void unload(void) {
    model_destroy(&last.model);
    texture_set_destroy(&last.textures);
    strings_free(&last.warnings.lines);
    memset(&last, 0, sizeof last);
}

static inline int mesh_files_leave(void **state) {
    unload();
    return render_leave(state);
}

static inline bool try_load(const char *path) {
    unload();
    return model_load(&last.model, path, &last.textures, &last.warnings, &last.error);
}

static inline const Mesh *part_mesh(size_t index) {
    REQUIRE(index < last.model.parts.count, "there is no part %zu", index);
    return &last.model.parts.items[index].mesh;
}

static inline const Material *part_material(size_t index) {
    return &last.model.materials.items[last.model.parts.items[index].material];
}

// Returns the first mesh. There must be just the one warning, or none if it is NULL.
static inline const Mesh *load(const char *path, const char *warning) {
    assert_ok(try_load(path), last.error);
    const Strings *lines = &last.warnings.lines;
    REQUIRE(lines->count == (warning != NULL), "%s has %zu warnings: %s", path, lines->count,
            lines->count ? lines->items[lines->count - 1] : "");
    if (warning) {
        assert_contains(lines->items[0], warning);
    }
    return part_mesh(0);
}

static inline const Mesh *load_text(const char *path, const char *contents, const char *warning) {
    write_text(path, contents);
    return load(path, warning);
}

static inline void write_buffer(const char *path, Buffer *file) {
    write_bytes(path, file->data, file->size);
    buffer_free(file);
}

static inline void assert_load_fails(const char *path, const char *message) {
    REQUIRE(!try_load(path), "%s loads, instead of \"%s\"", path, message);
    assert_int_equal(last.error.status, STATUS_INPUT);
    assert_contains(last.error.message, path);
    assert_contains(last.error.message, message);
    assert_null(strchr(last.error.message, '\n'));
}

static inline vec3s corner_of(const Mesh *mesh, size_t corner) {
    REQUIRE(mesh->indices && corner < mesh->index_count, "there is no corner %zu", corner);
    return mesh->positions[mesh->indices[corner]];
}

// The area of the triangles as seen from +Z, which is negative for those that face away.
static inline double front_area(const Mesh *mesh) {
    double sum = 0;
    for (size_t i = 0; i < mesh->index_count; i += 3) {
        const vec3s a = glms_vec3_sub(corner_of(mesh, i + 1), corner_of(mesh, i));
        const vec3s b = glms_vec3_sub(corner_of(mesh, i + 2), corner_of(mesh, i));
        sum += glms_vec3_cross(a, b).z / 2;
    }
    return sum;
}

// Checks a corner's colour as sRGB bytes.
static inline void assert_color(const Mesh *mesh, size_t corner, double r, double g, double b) {
    REQUIRE(mesh->colors, "the mesh has no colours");
    const vec4s color = mesh->colors[mesh->indices[corner]];
    assert_near(srgb_byte(color.x), r, 0.6);
    assert_near(srgb_byte(color.y), g, 0.6);
    assert_near(srgb_byte(color.z), b, 0.6);
}

// Renders the square from (0, 0) to (2, 2), lit head-on so that a diffuse surface shows its own
// colour. Pixel (1, 1) is above the diagonal from (0, 0), and pixel (6, 6) is below it.
static inline const Image *front_view(const char *path) {
    return render(text("{'image': {'size': [8, 8], 'antialias': 'none', 'background': 0},"
                       " 'camera': {'position': [1, 1, 5], 'target': [1, 1, 0], 'ortho_height': 2},"
                       " 'lights': [{'type': 'directional', 'direction': [0, 0, -1]}],"
                       " 'objects': [{'model': '%s'}]}",
                       path),
                  NULL);
}

static inline void assert_sound_or_refused(const char *path, const char *bytes, size_t size) {
    remove(path); // Some file systems flush a file that is rewritten.
    FILE *file = fopen(path, "wb");
    REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write");
    if (!try_load(path)) {
        assert_int_equal(last.error.status, STATUS_INPUT);
        assert_contains(last.error.message, path);
        return;
    }
    for (size_t i = 0; i == 0 || i < last.model.parts.count; i++) {
        const Mesh *mesh = part_mesh(i);
        assert_true(mesh->index_count > 0 && mesh->index_count % (3 - mesh->primitive) == 0);
        assert_true(last.model.parts.items[i].material < last.model.materials.count);
        for (size_t k = 0; k < mesh->index_count; k++) {
            const uint32_t at = mesh->indices[k];
            assert_true(at < mesh->vertex_count && glms_vec3_isvalid(mesh->positions[at]));
            assert_true(!mesh->colors || glms_vec4_isvalid(mesh->colors[at]));
            assert_true(!mesh->uvs || isfinite(mesh->uvs[at].x + mesh->uvs[at].y));
            assert_true(!mesh->normals || glms_vec3_isvalid(glms_vec3(mesh->normals[at])));
        }
    }
}

// Tries every truncation of a valid file, and seeded random changes to it.
static inline void assert_damage_is_handled(const char *source, const char *path) {
    Buffer file = {0};
    Error error;
    assert_ok(file_read(source, &file, &error), error);
    REQUIRE(file.size > 0, "%s is empty", source);
    assert_sound_or_refused(path, file.data, file.size);
    assert_true(last.model.parts.count > 0);
    for (size_t size = 0; size < file.size; size++) {
        assert_sound_or_refused(path, file.data, size);
    }
    for (uint64_t seed = 0; seed < 600; seed++) {
        Buffer changed = {0};
        buffer_append(&changed, file.data, file.size);
        for (uint64_t i = 0; i <= seed % 3; i++) {
            const uint64_t bits = random_bits(seed, i);
            changed.data[(bits >> 8) % file.size] =
                (char)(seed % 2 ? bits : (uint64_t) "0139-.e \n"[bits % 9]);
        }
        assert_sound_or_refused(path, changed.data, changed.size);
        buffer_free(&changed);
    }
    buffer_free(&file);
}
