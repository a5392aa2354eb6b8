// Reads a file with assimp, and builds and writes its rig in Y-up coordinates.
#include "import/assimp/convert.h"

#include "base/files/file.h"
#include "base/files/path.h"
#include "base/files/zip.h"
#include "import/assimp/rig/collada.h"
#include "import/assimp/rig/fbx.h"
#include "import/assimp/rig/fbx_patch.h"

enum { OLDEST_FBX = 7100 };

// What a rig points into, besides the import's own scene.
typedef struct {
    const char *path;
    Buffer contents;
    FbxDocument document;
    const struct aiScene *by_id;
    Rig rig;
} Source;

static double metadata_number(const struct aiMetadata *data, const char *key, double fallback) {
    for (unsigned i = 0; data && i < data->mNumProperties; i++) {
        const struct aiMetadataEntry *entry = &data->mValues[i];
        if (strcmp(data->mKeys[i].data, key) != 0) {
            continue;
        }
        return entry->mType == AI_INT32    ? *(const int32_t *)entry->mData
               : entry->mType == AI_FLOAT  ? *(const float *)entry->mData
               : entry->mType == AI_DOUBLE ? *(const double *)entry->mData
                                           : fallback;
    }
    return fallback;
}

// Returns the axis that the file's metadata declares under `key`, or the zero vector if it has
// none.
static vec3s declared_axis(const struct aiMetadata *data, const char *key, const char *sign_key) {
    const double axis = metadata_number(data, key, -1);
    const float sign = metadata_number(data, sign_key, 1) < 0 ? -1 : 1;
    return VEC3(axis == 0 ? sign : 0, axis == 1 ? sign : 0, axis == 2 ? sign : 0);
}

// Returns the transform from the file's axes and units to Y-up. For most formats, assimp has
// already put this transform in the root node. For FBX, it only reports the axes and units as
// metadata.
static mat4s axis_conversion(const Import *import) {
    if (import->format->z_up) {
        return rotation_about(VEC3(1, 0, 0), -90);
    }
    const struct aiMetadata *data = import->scene->mMetaData;
    const vec3s up = declared_axis(data, "UpAxis", "UpAxisSign");
    const vec3s front = declared_axis(data, "FrontAxis", "FrontAxisSign");
    const vec3s right = glms_vec3_cross(up, front);
    mat4s rotation = glms_mat4_identity();
    for (int i = 0; glms_vec3_norm2(right) > 0 && i < 3; i++) {
        rotation.col[i] = (vec4s){{right.raw[i], up.raw[i], front.raw[i], 0}};
    }
    const double centimeters = metadata_number(data, "UnitScaleFactor", 0);
    return centimeters > 0 ? glms_scale_uni(rotation, (float)(centimeters / 100)) : rotation;
}

static bool read_contents(Source *source, Error *error) {
    if (!file_read_named(source->path, &source->contents, error)) {
        const size_t prefix_length = strlen(source->path) + strlen(": ");
        if (strlen(error->message) > prefix_length) {
            memmove(error->message, error->message + prefix_length,
                    strlen(error->message + prefix_length) + 1);
        }
        return false;
    }
    return (source->contents.size > 0 || FAIL(error, STATUS_INPUT, "the file is empty")) &&
           (!path_has_extension(source->path, ".amf") ||
            zip_unwrap(&source->contents, source->path, error));
}

static bool read_scene(const Source *source, ReadOptions options, const struct aiScene **scene,
                       Error *error) {
    return assimp_read(source->path, &source->contents, options, scene, error) &&
           rig_check_tree(*scene, error);
}

static bool read_still(Import *import, Source *source, Error *error) {
    return read_scene(source, (ReadOptions){0}, &import->scene, error) &&
           (rig_add_tree(&source->rig, import->scene, axis_conversion(import)) ||
            FAIL_MEMORY(error));
}

// An instance may have materials that no mesh has, which assimp converts only on request.
static bool read_fbx_scene(Import *import, Source *source, Error *error) {
    if (fbx_has_instances(&source->document)) {
        const ReadOptions options = {.fbx_without_pivots = true, .fbx_all_materials = true};
        Buffer copy = {0};
        const bool ok = fbx_patch_objects(&source->contents, &source->document.root, &copy) &&
                        assimp_read(source->path, &copy, options, &import->scene, error);
        buffer_free(&copy);
        if (ok) {
            return rig_check_tree(import->scene, error);
        }
        rig_warn(&source->rig, "the materials of instances cannot be read; using the original's");
    }
    return read_scene(source, (ReadOptions){.fbx_without_pivots = true}, &import->scene, error);
}

static bool read_fbx(Import *import, Source *source, Error *error) {
    const int version = fbx_version(&source->contents);
    if (version > 0 && version < OLDEST_FBX) {
        return FAIL(error, STATUS_INPUT,
                    "this is FBX %d.%d, and gnomon reads FBX 7.1 (2011) and later; export it again "
                    "in a newer version, or upgrade it with Autodesk's FBX Converter",
                    version / 1000, version % 1000 / 100);
    }
    Error cause;
    if (!fbx_document_read(&source->document, &source->contents, &cause)) {
        // assimp may still make sense of the meshes.
        error_append(&cause, "; drawing without animations, cameras and visibility");
        reply_start(&import->reply, RECORD_WARNING, cause.message);
        return read_still(import, source, error);
    }
    return read_fbx_scene(import, source, error) &&
           (fbx_build_rig(&source->rig, &source->document, import->scene,
                          axis_conversion(import)) ||
            FAIL_MEMORY(error));
}

static bool read_collada_scene(const Source *source, const char *text, bool by_id,
                               const struct aiScene **scene, Error *error) {
    Buffer copy = {0};
    const bool ok = (collada_replace_morphs(text, by_id, &copy) || FAIL_MEMORY(error)) &&
                    assimp_read(source->path, copy.size ? &copy : &source->contents,
                                (ReadOptions){.collada_ids = by_id}, scene, error);
    buffer_free(&copy);
    return ok && rig_check_tree(*scene, error);
}

static bool read_collada(Import *import, Source *source, Error *error) {
    const char *text =
        path_has_extension(source->path, ".zae") ? "" : buffer_text(&source->contents);
    return read_collada_scene(source, text, false, &import->scene, error) &&
           (!collada_needs_ids(text) ||
            read_collada_scene(source, text, true, &source->by_id, error)) &&
           (collada_build_rig(&source->rig, import->scene,
                              source->by_id ? source->by_id : import->scene, text) ||
            FAIL_MEMORY(error));
}

static bool read_rig(Import *import, Source *source, Error *error) {
    switch (import->format->rig) {
    case RIG_FBX:
        return read_fbx(import, source, error);
    case RIG_COLLADA:
        return read_collada(import, source, error);
    case RIG_NONE:
        break;
    }
    return read_still(import, source, error);
}

static bool write_rig(Import *import, Rig *rig, Error *error) {
    const bool has_hierarchy = import->format->rig != RIG_NONE;
    if (has_hierarchy && import->scene->mNumLights > 0) {
        rig_warn(rig, "the file's lights are not read; add lights to the scene instead");
    }
    for (size_t i = 0; i < rig->warnings.count; i++) {
        reply_start(&import->reply, RECORD_WARNING, rig->warnings.items[i]);
    }
    bool ok = !has_hierarchy || import_write_hierarchy(import, rig, error);
    for (size_t i = 0; ok && !has_hierarchy && i < rig->uses.count; i++) {
        const MeshUse *use = &rig->uses.items[i];
        ok = import_write_mesh(import, use, rig->nodes.items[use->node].world, NO_ITEM, error);
    }
    return ok && ((!import->reply.failed && !rig->failed) || FAIL_MEMORY(error));
}

bool import_convert_file(Import *import, const char *path, Error *error) {
    Source source = {path};
    const bool ok = read_contents(&source, error) && read_rig(import, &source, error) &&
                    write_rig(import, &source.rig, error);
    rig_destroy(&source.rig);
    arena_free(&source.document.arena);
    buffer_free(&source.contents);
    if (source.by_id) {
        assimp.ReleaseImport(source.by_id);
    }
    return ok;
}
