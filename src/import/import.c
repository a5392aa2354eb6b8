#include "import/import.h"

#include "asset/back_to_back.h"
#include "base/files/path.h"
#include "import/3mf/threemf.h"
#include "import/assimp/formats.h"
#include "import/assimp/load.h"
#include "import/gltf/gltf.h"
#include "import/obj/obj.h"
#include "import/off/off.h"
#include "import/ply/ply.h"
#include "import/stl/stl.h"

typedef struct {
    const char *extension;
    bool (*load)(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                 Error *error);
    bool has_hierarchy;
} Format;

static const Format FORMATS[] = {
    {".obj", obj_load},
    {".gltf", gltf_load, .has_hierarchy = true},
    {".glb", gltf_load, .has_hierarchy = true},
    {".ply", ply_load},
    {".stl", stl_load},
    {".off", off_load},
    {".3mf", threemf_load},
};

static const Format *format_of(const char *path) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (path_has_extension(path, FORMATS[i].extension)) {
            return &FORMATS[i];
        }
    }
    static const Format imported = {.load = import_load};
    return import_format_of(path) ? &imported : NULL;
}

bool model_is_supported(const char *path) {
    return format_of(path) != NULL;
}

bool model_has_hierarchy(const char *path) {
    const Format *format = format_of(path);
    const ImportFormat *imported = import_format_of(path);
    return (format && format->has_hierarchy) || (imported && imported->rig != RIG_NONE);
}

void model_list_formats(Error *error) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        error_append(error, "%s %s", i ? "," : "", FORMATS[i].extension);
    }
    import_format_list(error);
}

bool model_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                Error *error) {
    const Format *format = format_of(path);
    if (!format) {
        error_set(error, STATUS_INPUT, "%s: unknown model format; the name must end in", path);
        model_list_formats(error);
        return false;
    }
    if (!format->load(model, path, textures, warnings, error)) {
        model_destroy(model);
        return false;
    }
    for (size_t i = 0; i < model->materials.count; i++) {
        material_drop_repeated_opacity_map(&model->materials.items[i]);
    }
    if (!model_find_back_to_back_faces(model)) {
        model_destroy(model);
        return FAIL_MEMORY(error);
    }
    return true;
}
