// Builds a model from a parsed OBJ file, and assigns each part its material.
#include "import/obj/obj.h"

#include "base/files/confine.h"
#include "base/files/locate.h"
#include "base/files/text.h"
#include "import/cursor.h"
#include "import/obj/mtl.h"
#include "import/obj/obj_parse.h"

#include <string.h>

typedef struct {
    const char *path;
    Model *model;
    TextureSet *textures;
    Warnings *warnings;
    Error *error;

    MtlLibrary library;
    Names libraries_seen;
    bool library_missing;
    Names material_keys; // in the same order as the model's materials
} Loader;

static bool fail_not_found(const Loader *loader, const char *name, Error *cause) {
    char *expected = locate_expected(loader->path, name);
    if (!expected) {
        return FAIL_MEMORY(cause);
    }
    if (confine_check(expected, cause)) {
        error_set(cause, STATUS_INPUT, "cannot find \"%s\"", name);
    }
    free(expected);
    return false;
}

// Takes ownership of `found`, which is the library's path, or NULL if the file is missing.
static bool read_library(Loader *loader, ObjReference reference, char *found) {
    const size_t seen = loader->libraries_seen.list.count;
    uint32_t number;
    bool ok = names_add(&loader->libraries_seen, found ? found : reference.name, &number) ||
              FAIL_MEMORY(loader->error);
    if (ok && number == seen) {
        Buffer text = {0};
        Error cause;
        if (found ? text_read(found, &text, &cause)
                  : fail_not_found(loader, reference.name, &cause)) {
            ok = mtl_parse(&loader->library, buffer_text(&text), found, loader->warnings,
                           loader->error);
        } else {
            loader->library_missing = true;
            error_prefix(&cause, "%s:%zu", loader->path, reference.line);
            ok = warnings_add_missing(loader->warnings, cause.message,
                                      "drawing without its materials", loader->error);
        }
        buffer_free(&text);
    }
    free(found);
    return ok;
}

// Returns the length of the first name in a list: up to the end of ".mtl", or else one word.
static size_t first_name_length(const char *names) {
    for (const char *at = strcasestr(names, ".mtl"); at; at = strcasestr(at + 1, ".mtl")) {
        const char *end = at + strlen(".mtl");
        end += *end == '"';
        if (*end == '\0' || is_blank(*end)) {
            return (size_t)(end - names);
        }
    }
    return strcspn(names, " \t");
}

// Reads the libraries of one mtllib statement. A space may be part of a name or separate two names.
static bool read_libraries(Loader *loader, ObjReference line) {
    char *found = NULL;
    // If there is no ".mtl" to mark where a name ends, first try the whole text as a single name.
    if (!strcasestr(line.name, ".mtl") && !locate_file(loader->path, line.name, &found)) {
        return FAIL_MEMORY(loader->error);
    }
    if (found) {
        return read_library(loader, line, found);
    }
    bool ok = true;
    for (const char *rest = line.name; ok && *rest; rest += strspn(rest, " \t")) {
        const size_t length = first_name_length(rest);
        char *name = strndup(rest, length);
        ok = name && locate_file(loader->path, name, &found)
                 ? read_library(loader, (ObjReference){name, line.line}, found)
                 : FAIL_MEMORY(loader->error);
        free(name);
        rest += length;
    }
    return ok;
}

static bool warn_unknown(Loader *loader, ObjReference material) {
    // Blender and Maya write these names to mean that there is no material.
    static const char *const NONE[] = {"", "(null)", "None", "initialShadingGroup"};
    const Word name = {material.name, strlen(material.name)};
    if (loader->library_missing || word_is_any(name, NONE, COUNT_OF(NONE))) {
        return true;
    }
    const Cursor location = {.path = loader->path, .line = material.line};
    return cursor_warn(&location, loader->warnings, loader->error,
                       "material \"%s\" is not defined%s; using the default", material.name,
                       loader->libraries_seen.list.count ? "" : ", as there is no mtllib");
}

static bool choose_material(Loader *loader, ObjReference reference, Part *part) {
    Model *model = loader->model;
    const MtlEntry *entry = *reference.name ? mtl_find(&loader->library, reference.name) : NULL;
    const bool white = !entry && part->mesh.colors;
    Buffer key = {0};
    buffer_printf(&key, "%d%s", white, reference.name);
    uint32_t number;
    const bool keyed = !key.failed && names_add(&loader->material_keys, key.data, &number);
    buffer_free(&key);
    if (!keyed) {
        return FAIL_MEMORY(loader->error);
    }
    part->material = number;
    if (number < model->materials.count) {
        return true;
    }

    Material material = material_default();
    if (white) {
        material.surface.color = VEC3(1, 1, 1);
    }
    if (entry ? !mtl_material(entry, loader->path, loader->textures, &material, loader->error)
              : !warn_unknown(loader, reference)) {
        return false;
    }
    material.name = arena_copy_string(&model->names, reference.name);
    return (material.name && ARRAY_PUSH(&model->materials, material)) || FAIL_MEMORY(loader->error);
}

static bool has_color(const FaceSet *set, uint32_t position) {
    return position < set->colors.count && set->colors.items[position].w > 0;
}

// There are no faces to compute a missing normal from, so a corner borrows that of the one before
// it, which in a scan is its neighbour.
static bool build_loose_mesh(const FaceSet *set, const ObjLoosePart *part, Mesh *mesh) {
    const Corner *corners = part->corners.items;
    const size_t count = part->corners.count;
    uint32_t normal = NO_INDEX;
    bool any_uv = false;
    bool any_color = false;
    for (size_t i = 0; i < count; i++) {
        normal = normal != NO_INDEX ? normal : corners[i].normal;
        any_uv |= corners[i].uv != NO_INDEX;
        any_color |= has_color(set, corners[i].position);
    }
    const bool any_normal = normal != NO_INDEX;
    *mesh = (Mesh){.primitive = part->primitive,
                   .vertex_count = count,
                   .index_count = count,
                   .positions = reallocarray(NULL, count, sizeof(vec3s)),
                   .normals = any_normal ? reallocarray(NULL, count, sizeof(vec4s)) : NULL,
                   .uvs = any_uv ? reallocarray(NULL, count, sizeof(vec2s)) : NULL,
                   .colors = any_color ? reallocarray(NULL, count, sizeof(vec4s)) : NULL,
                   .indices = reallocarray(NULL, count, sizeof(uint32_t))};
    if (!mesh->positions || !mesh->indices || (any_normal && !mesh->normals) ||
        (any_uv && !mesh->uvs) || (any_color && !mesh->colors)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const Corner corner = corners[i];
        mesh->indices[i] = (uint32_t)i;
        mesh->positions[i] = set->positions.items[corner.position];
        if (any_normal) {
            normal = corner.normal != NO_INDEX ? corner.normal : normal;
            mesh->normals[i] = glms_vec4(set->normals.items[normal], 0);
        }
        if (any_uv) {
            mesh->uvs[i] = corner.uv != NO_INDEX ? set->uvs.items[corner.uv] : glms_vec2_zero();
        }
        if (any_color) {
            mesh->colors[i] = has_color(set, corner.position) ? set->colors.items[corner.position]
                                                              : glms_vec4_one();
        }
    }
    mesh_finish(mesh);
    return true;
}

// Lines and points come last, so that a stray edge does not renumber a model's surfaces.
static ObjPart part_at(const ObjFile *obj, size_t index) {
    return index < obj->parts.count ? obj->parts.items[index]
                                    : obj->loose_parts.items[index - obj->parts.count].part;
}

static bool build_parts(Model *model, ObjFile *obj) {
    const size_t surfaces = obj->parts.count;
    model->origin = obj->origin;
    for (size_t i = 0; i < surfaces + obj->loose_parts.count; i++) {
        const Part part = {.name = arena_copy_string(&model->names, part_at(obj, i).name)};
        if (!part.name || !ARRAY_PUSH(&model->parts, part) ||
            (i >= surfaces && !build_loose_mesh(&obj->set, &obj->loose_parts.items[i - surfaces],
                                                &model->parts.items[i].mesh))) {
            return false;
        }
    }
    return surfaces == 0 || (faces_add_normals(&obj->set) &&
                             faces_build_meshes(&obj->set, model->parts.items, surfaces));
}

bool obj_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
              Error *error) {
    Loader loader = {
        .path = path, .model = model, .textures = textures, .warnings = warnings, .error = error};
    ObjFile obj = {0};
    bool ok = obj_parse(&obj, path, warnings, error) &&
              (build_parts(model, &obj) || FAIL(error, STATUS_INPUT, "%s: out of memory", path));
    for (size_t i = 0; ok && i < obj.libraries.count; i++) {
        ok = read_libraries(&loader, obj.libraries.items[i]);
    }
    for (size_t i = 0; ok && i < model->parts.count; i++) {
        ok = choose_material(&loader, part_at(&obj, i).material, &model->parts.items[i]);
    }
    obj_file_destroy(&obj);
    mtl_destroy(&loader.library);
    names_free(&loader.libraries_seen);
    names_free(&loader.material_keys);
    return ok;
}
