// Joins an OBJ file's parts to their materials.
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
    Names material_keys; // numbered as the model's materials are
} Loader;

static bool fail_to_find(const Loader *loader, const char *name, Error *cause) {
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

// Takes over `found`, which is NULL if there is no such file.
static bool read_library(Loader *loader, ObjMention mention, char *found) {
    const size_t seen = loader->libraries_seen.list.count;
    uint32_t number;
    bool ok = names_add(&loader->libraries_seen, found ? found : mention.name, &number) ||
              FAIL_MEMORY(loader->error);
    if (ok && number == seen) {
        Buffer text = {0};
        Error cause;
        if (found ? text_read(found, &text, &cause) : fail_to_find(loader, mention.name, &cause)) {
            ok = mtl_parse(&loader->library, buffer_text(&text), found, loader->warnings,
                           loader->error);
        } else {
            loader->library_missing = true;
            error_prefix(&cause, "%s:%zu", loader->path, mention.line);
            ok = warnings_add_missing(loader->warnings, cause.message,
                                      "drawing without its materials", loader->error);
        }
        buffer_free(&text);
    }
    free(found);
    return ok;
}

// The length of the first of several names: up to ".mtl", or failing that one word.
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

// A space may lie within a name or between two.
static bool read_libraries(Loader *loader, ObjMention line) {
    char *found = NULL;
    // With no extension to end it, one name is tried before several.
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
                 ? read_library(loader, (ObjMention){name, line.line}, found)
                 : FAIL_MEMORY(loader->error);
        free(name);
        rest += length;
    }
    return ok;
}

static bool warn_unknown(Loader *loader, ObjMention material) {
    // What Blender and Maya write for no material.
    static const char *const NONE[] = {"", "(null)", "None", "initialShadingGroup"};
    const Word name = {material.name, strlen(material.name)};
    if (loader->library_missing || word_is_any(name, NONE, COUNT_OF(NONE))) {
        return true;
    }
    const Cursor place = {.path = loader->path, .line = material.line};
    return cursor_warn(&place, loader->warnings, loader->error,
                       "material \"%s\" is not defined%s; using the default", material.name,
                       loader->libraries_seen.list.count ? "" : ", as there is no mtllib");
}

static bool choose_material(Loader *loader, ObjMention mention, Part *part) {
    Model *model = loader->model;
    const MtlEntry *entry = *mention.name ? mtl_find(&loader->library, mention.name) : NULL;
    const bool white = !entry && part->mesh.colors;
    Buffer key = {0};
    buffer_printf(&key, "%d%s", white, mention.name);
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
              : !warn_unknown(loader, mention)) {
        return false;
    }
    material.name = arena_copy_string(&model->names, mention.name);
    return (material.name && ARRAY_PUSH(&model->materials, material)) || FAIL_MEMORY(loader->error);
}

static bool build_parts(Model *model, ObjFile *obj) {
    for (size_t i = 0; i < obj->parts.count; i++) {
        const Part part = {.name = arena_copy_string(&model->names, obj->parts.items[i].name)};
        if (!part.name || !ARRAY_PUSH(&model->parts, part)) {
            return false;
        }
    }
    return faces_add_normals(&obj->set) &&
           faces_build_meshes(&obj->set, model->parts.items, model->parts.count);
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
    for (size_t i = 0; ok && i < obj.parts.count; i++) {
        ok = choose_material(&loader, obj.parts.items[i].material, &model->parts.items[i]);
    }
    obj_file_destroy(&obj);
    mtl_destroy(&loader.library);
    names_free(&loader.libraries_seen);
    names_free(&loader.material_keys);
    return ok;
}
