// Opens a glTF file, checks its version and extensions, and reads its sections in dependency order.
#include "import/gltf/gltf.h"

#include "base/files/file.h"
#include "base/files/json_size.h"
#include "base/files/text.h"
#include "import/gltf/accessor.h"
#include "import/gltf/animation.h"
#include "import/gltf/cameras_lights.h"
#include "import/gltf/material_names.h"
#include "import/gltf/mesh.h"
#include "import/gltf/node.h"
#include "import/gltf/pointer.h"

#include <stdio.h>
#include <string.h>

enum {
    HEADER_SIZE = 12,
    CHUNK_HEADER_SIZE = 8,
    BASE_MEMORY_BUDGET = 256 << 20,
    MAX_EXTENSIONS = 256
};

// Those in gltf_factor_names are supported too.
static const char *const EXTENSIONS[] = {
    "EXT_mesh_gpu_instancing",    "EXT_meshopt_compression", "EXT_texture_webp",
    "KHR_draco_mesh_compression", "KHR_lights_punctual",     "KHR_animation_pointer",
    "KHR_materials_unlit",        "KHR_materials_variants",  "KHR_mesh_quantization",
    "KHR_meshopt_compression",    "KHR_texture_transform",   "EXT_texture_avif",
    "KHR_node_visibility",        "KHR_texture_basisu",
};

static size_t read_u32(const uint8_t *bytes) {
    uint32_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

static bool split_glb_chunks(Gltf *gltf) {
    const uint8_t *bytes = (const uint8_t *)gltf->glb.data;
    const size_t file_size = gltf->glb.size;
    if (file_size >= HEADER_SIZE && read_u32(bytes + 4) != 2) {
        return GLTF_FAIL(gltf, NULL, NULL, "is binary glTF version %zu; gnomon reads version 2",
                         read_u32(bytes + 4));
    }
    if (file_size < HEADER_SIZE || read_u32(bytes + 8) > file_size) {
        return GLTF_FAIL(gltf, NULL, NULL, "the file is cut short, at %zu bytes", file_size);
    }
    const size_t size = read_u32(bytes + 8);
    for (size_t at = HEADER_SIZE; at + CHUNK_HEADER_SIZE <= size;) {
        const Bytes chunk = {bytes + at + CHUNK_HEADER_SIZE, read_u32(bytes + at)};
        if (chunk.size > size - at - CHUNK_HEADER_SIZE) {
            return GLTF_FAIL(gltf, NULL, NULL, "the chunk at byte %zu runs past the end", at);
        }
        if (at == HEADER_SIZE && memcmp(bytes + at + 4, "JSON", 4) == 0) {
            buffer_append(&gltf->text, chunk.data, chunk.size);
        } else if (!gltf->bin_chunk.data && memcmp(bytes + at + 4, "BIN", 4) == 0) {
            gltf->bin_chunk = chunk;
        }
        at += CHUNK_HEADER_SIZE + chunk.size;
    }
    return gltf->text.size > 0 ||
           GLTF_FAIL(gltf, NULL, NULL, "%s",
                     gltf->text.failed ? "out of memory" : "the first chunk is not JSON");
}

static bool read_file(Gltf *gltf) {
    Buffer file = {0};
    if (!json_size_check(gltf->path, gltf->error) ||
        !file_read_named(gltf->path, &file, gltf->error)) {
        return false;
    }
    gltf_add_budget(gltf, file.size);
    if (strncmp(buffer_text(&file), "glTF", 4) == 0) {
        gltf->glb = file;
        return split_glb_chunks(gltf);
    }
    if (buffer_text(&file)[0] == '{' && !memchr(file.data, '\0', file.size)) {
        gltf->text = file;
        return true;
    }
    // The file may have a byte-order mark or be UTF-16, both of which text_read handles.
    buffer_free(&file);
    return text_read(gltf->path, &gltf->text, gltf->error);
}

// The specification discourages a repeated key, but says that its last value counts.
static bool parse_json(Gltf *gltf) {
    JsonDuplicates repeats;
    if (!json_parse_with_duplicates(buffer_text(&gltf->text), gltf->path, &gltf->root, &repeats,
                                    gltf->error)) {
        return false;
    }
    if (repeats.count > 0) {
        char others[48] = "";
        if (repeats.count > 1) {
            snprintf(others, sizeof others, ", and %zu more", repeats.count - 1);
        }
        gltf_warn(
            gltf,
            "duplicate key \"%.*s\" at line %zu, column %zu of the JSON%s; using the last value",
            repeats.key_length < 80 ? repeats.key_length : 80, repeats.key, repeats.location.line,
            repeats.location.column, others);
    }
    return !gltf->failed;
}

static bool check_version(Gltf *gltf) {
    const json_object *asset = gltf_object(gltf, gltf->root, "asset");
    const char *version = json_object_get_string(json_member(asset, "version"));
    const char *min_version = gltf_string(gltf, asset, "minVersion");
    if (!version) {
        return GLTF_FAIL(gltf, NULL, NULL, "not glTF 2.0: it has no asset.version");
    }
    if (version[0] != '2' || (version[1] && version[1] != '.')) {
        return GLTF_FAIL(gltf, asset, "version", "is %.20s; gnomon reads glTF 2.0", version);
    }
    return !min_version || strcmp(min_version, "2.0") == 0 ||
           GLTF_FAIL(gltf, asset, "minVersion", "is %.20s; gnomon reads glTF 2.0", min_version);
}

static bool check_extensions(Gltf *gltf, const char *key, bool required) {
    const json_object *names = gltf_array(gltf, gltf->root, key);
    if (json_count(names) > MAX_EXTENSIONS) {
        return GLTF_FAIL(gltf, names, NULL, "is over the limit of %d names", MAX_EXTENSIONS);
    }
    for (size_t i = 0; i < json_count(names); i++) {
        json_object *item = json_object_array_get_idx(names, i);
        if (!json_object_is_type(item, json_type_string)) {
            return GLTF_FAIL(gltf, names, NULL, "expected a list of names");
        }
        const char *name = json_object_get_string(item);
        bool known = false;
        for (size_t j = 0; j < gltf_factor_name_count; j++) {
            const char *extension = gltf_factor_names[j].name.extension;
            known |= extension && strcmp(name, extension) == 0;
        }
        for (size_t j = 0; j < COUNT_OF(EXTENSIONS); j++) {
            known |= strcmp(name, EXTENSIONS[j]) == 0;
        }
        if (!known && required) {
            return GLTF_FAIL(gltf, item, NULL,
                             "the file requires %.80s, which gnomon does not support; export it "
                             "without that extension",
                             name);
        }
        if (!known) {
            gltf_warn(gltf, "%.80s is not supported; drawing without it", name);
        }
    }
    return !gltf->failed;
}

static void *allocate_cache(Gltf *gltf, const char *list, size_t item_size) {
    return gltf_alloc(gltf, &gltf->scratch, gltf_count(gltf, list) + 1, item_size);
}

static bool allocate_caches(Gltf *gltf) {
    gltf->buffers = allocate_cache(gltf, "buffers", sizeof *gltf->buffers);
    gltf->views = allocate_cache(gltf, "bufferViews", sizeof *gltf->views);
    gltf->images = allocate_cache(gltf, "images", sizeof *gltf->images);
    gltf->accessors = allocate_cache(gltf, "accessors", sizeof *gltf->accessors);
    gltf->materials = allocate_cache(gltf, "materials", sizeof *gltf->materials);
    gltf->meshes = allocate_cache(gltf, "meshes", sizeof *gltf->meshes);
    return !gltf->failed;
}

bool gltf_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
               Error *error) {
    Gltf gltf = {path, model, textures, warnings, error, .memory_budget = BASE_MEMORY_BUDGET};
    const bool ok = read_file(&gltf) && parse_json(&gltf) && check_version(&gltf) &&
                    check_extensions(&gltf, "extensionsRequired", true) &&
                    check_extensions(&gltf, "extensionsUsed", false) && allocate_caches(&gltf) &&
                    gltf_prepare_pointers(&gltf) && gltf_read_meshes(&gltf) &&
                    gltf_read_nodes(&gltf) && gltf_read_cameras_and_lights(&gltf) &&
                    gltf_read_animations(&gltf);
    for (size_t i = 0; gltf.buffers && i < gltf_count(&gltf, "buffers"); i++) {
        buffer_free(&gltf.buffers[i]);
    }
    json_object_put(gltf.root);
    buffer_free(&gltf.text);
    buffer_free(&gltf.glb);
    arena_free(&gltf.scratch);
    return ok;
}
