// Checks the importer's records and makes a Model of them.
#include "import/assimp/load.h"

#include "base/files/locate.h"
#include "import/assimp/process.h"
#include "import/assimp/reply.h"

typedef struct {
    char *bytes; // in the reply, at any alignment
    size_t size;
} Field;

typedef struct {
    const char *name;
    Field file;
} Picture;

typedef struct {
    const char *path;
    Model *model;
    TextureSet *textures;
    Warnings *warnings;
    Error *error;

    Field rest;
    ARRAY(Picture) pictures;
} Loader;

#define MALFORMED(loader, what)                                                                    \
    FAIL((loader)->error, STATUS_INPUT, "the importer returned %s; the file may be broken", what)

static bool take(Loader *loader, Field *field) {
    Field *rest = &loader->rest;
    uint64_t size;
    if (rest->size < sizeof size) {
        return MALFORMED(loader, "too little");
    }
    memcpy(&size, rest->bytes, sizeof size);
    if (size > rest->size - sizeof size) {
        return MALFORMED(loader, "too little");
    }
    *field = (Field){rest->bytes + sizeof size, size};
    *rest = (Field){field->bytes + size, rest->size - sizeof size - size};
    return true;
}

static bool take_value(Loader *loader, void *value, size_t size) {
    Field field;
    if (!take(loader, &field) || (field.size != size && !MALFORMED(loader, "a wrong size"))) {
        return false;
    }
    memcpy(value, field.bytes, size);
    return true;
}

static bool take_text(Loader *loader, const char **text) {
    Field field;
    if (!take(loader, &field)) {
        return false;
    }
    if (field.size == 0 || field.bytes[field.size - 1] != '\0') {
        return MALFORMED(loader, "text with no end");
    }
    blank_controls(field.bytes);
    *text = field.bytes;
    return true;
}

// A copy of `size` bytes; NULL if the field is empty, or if *ok is or becomes false.
static void *take_array(Loader *loader, size_t size, bool *ok) {
    Field field = {0};
    *ok = *ok && take(loader, &field);
    if (!*ok || field.size == 0) {
        return NULL;
    }
    void *copy = field.size == size ? malloc(size) : NULL;
    if (!copy) {
        *ok = field.size == size ? FAIL_MEMORY(loader->error) : MALFORMED(loader, "a wrong count");
        return NULL;
    }
    return memcpy(copy, field.bytes, size);
}

// Whether each four bytes are a finite float. Small whole numbers, such as enums, pass too.
static bool all_finite(const void *values, size_t size) {
    bool finite = true;
    for (size_t at = 0; values && at < size; at += sizeof(float)) {
        float value;
        memcpy(&value, (const char *)values + at, sizeof value);
        finite &= isfinite(value) != 0;
    }
    return finite;
}

static const Texture *request_texture(Loader *loader, MapSlot slot, const Picture *picture,
                                      const char *name) {
    TextureRequest request = {.use = material_slot_use(slot), .optional = true};
    char *path = NULL;
    if (picture) {
        Buffer label = {0};
        buffer_printf(&label, "%s#%s", loader->path, picture->name);
        path = buffer_take(&label);
        request.bytes = picture->file.bytes;
        request.size = picture->file.size;
    } else if (locate_file(loader->path, name, &path)) {
        // A file that is not found is requested all the same: loading it gives the warning.
        path = path ? path : locate_expected(loader->path, name);
        request.named_by = loader->path;
    }
    request.path = path;
    const Texture *texture = path ? texture_set_request(loader->textures, &request) : NULL;
    free(path);
    return texture;
}

static bool read_map(Loader *loader, MapSlot slot, Map *map) {
    ReplyMap sent;
    const char *name;
    if (!take_value(loader, &sent, sizeof sent) || !take_text(loader, &name)) {
        return false;
    }
    const Sampling *sampling = &sent.sampling;
    if (sent.picture > loader->pictures.count || !all_finite(sampling, sizeof *sampling) ||
        sampling->uv_set != 0 || (unsigned)sampling->filter != FILTER_LINEAR ||
        (unsigned)sampling->wrap[0] > WRAP_MIRROR || (unsigned)sampling->wrap[1] > WRAP_MIRROR) {
        return MALFORMED(loader, "an invalid texture");
    }
    if (!*name) {
        return true;
    }
    const Picture *picture = sent.picture ? &loader->pictures.items[sent.picture - 1] : NULL;
    *map = (Map){request_texture(loader, slot, picture, name), *sampling};
    return map->texture || FAIL_MEMORY(loader->error);
}

static bool read_material(Loader *loader, const char *name) {
    Material material = material_default();
    Surface *surface = &material.surface;
    if (!take_value(loader, surface, sizeof *surface)) {
        return false;
    }
    if (!all_finite(surface, sizeof *surface) || (unsigned)surface->shading > SHADING_PBR ||
        (unsigned)surface->alpha_mode != ALPHA_AUTO || (unsigned)surface->double_sided > 1) {
        return MALFORMED(loader, "an invalid material");
    }
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        if (!read_map(loader, slot, &material.maps[slot])) {
            return false;
        }
    }
    material.name = arena_copy_string(&loader->model->names, name);
    return (material.name && ARRAY_PUSH(&loader->model->materials, material)) ||
           FAIL_MEMORY(loader->error);
}

static bool check_mesh(Loader *loader, const Mesh *mesh) {
    const size_t count = mesh->vertex_count;
    const size_t corners = 3 - (size_t)mesh->primitive;
    if (!mesh->positions || !mesh->indices || (corners == 3 && !mesh->normals) ||
        mesh->index_count % corners != 0) {
        return MALFORMED(loader, "an incomplete mesh");
    }
    if (!all_finite(mesh->positions, count * sizeof *mesh->positions) ||
        !all_finite(mesh->normals, count * sizeof *mesh->normals) ||
        !all_finite(mesh->uvs, count * sizeof *mesh->uvs) ||
        !all_finite(mesh->colors, count * sizeof *mesh->colors)) {
        return MALFORMED(loader, "a number that is not finite");
    }
    for (size_t i = 0; i < mesh->index_count; i++) {
        if (mesh->indices[i] >= count) {
            return MALFORMED(loader, "an index out of range");
        }
    }
    for (size_t i = 0; mesh->normals && i < count; i++) {
        if (fabsf(glms_vec3_norm2(glms_vec3(mesh->normals[i])) - 1) > 0.01F) {
            return MALFORMED(loader, "a normal of the wrong length");
        }
    }
    return true;
}

static bool read_part(Loader *loader, const char *name) {
    Model *model = loader->model;
    ReplyPart sent;
    if (!take_value(loader, &sent, sizeof sent)) {
        return false;
    }
    if (sent.material >= model->materials.count || sent.primitive > PRIMITIVE_POINTS) {
        return MALFORMED(loader, "an invalid part");
    }
    const Part part = {.name = arena_copy_string(&model->names, name), .material = sent.material};
    if (!part.name || !ARRAY_PUSH(&model->parts, part)) {
        return FAIL_MEMORY(loader->error);
    }
    Mesh *mesh = &model->parts.items[model->parts.count - 1].mesh;
    mesh->primitive = sent.primitive;
    mesh->vertex_count = sent.vertex_count;
    mesh->index_count = sent.index_count;
    bool ok = true;
    mesh->positions = take_array(loader, mesh->vertex_count * sizeof *mesh->positions, &ok);
    mesh->normals = take_array(loader, mesh->vertex_count * sizeof *mesh->normals, &ok);
    mesh->uvs = take_array(loader, mesh->vertex_count * sizeof *mesh->uvs, &ok);
    mesh->colors = take_array(loader, mesh->vertex_count * sizeof *mesh->colors, &ok);
    mesh->indices = take_array(loader, mesh->index_count * sizeof *mesh->indices, &ok);
    if (!ok || !check_mesh(loader, mesh)) {
        return false;
    }
    mesh_finish(mesh);
    return true;
}

static bool read_picture(Loader *loader, const char *name) {
    Picture picture = {.name = name};
    return take(loader, &picture.file) &&
           (ARRAY_PUSH(&loader->pictures, picture) || FAIL_MEMORY(loader->error));
}

static bool read_record(Loader *loader) {
    uint32_t kind;
    const char *text;
    if (!take_value(loader, &kind, sizeof kind) || !take_text(loader, &text)) {
        return false;
    }
    switch (kind) {
    case RECORD_WARNING:
        return strings_add(&loader->warnings->lines, "%s: %s", loader->path, text) ||
               FAIL_MEMORY(loader->error);
    case RECORD_PICTURE:
        return read_picture(loader, text);
    case RECORD_MATERIAL:
        return read_material(loader, text);
    case RECORD_PART:
        return read_part(loader, text);
    default:
        return MALFORMED(loader, "an unknown record");
    }
}

bool import_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                 Error *error) {
    Buffer records = {0};
    bool ok = import_process_run(path, &records, error);
    Loader loader = {path, model, textures, warnings, error, .rest = {records.data, records.size}};
    while (ok && loader.rest.size > 0) {
        ok = read_record(&loader);
    }
    ok = ok && (model->parts.count > 0 || FAIL(error, STATUS_INPUT, "no faces, lines or points"));
    if (!ok) {
        error_prefix(error, "%s", path);
    }
    free(loader.pictures.items);
    buffer_free(&records);
    return ok;
}
