// Walks assimp's node tree, converting the model to Y-up coordinates.
#include "import/assimp/convert.h"

enum { MAX_DEPTH = 1000 };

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

static bool write_node(Import *import, const struct aiNode *node, mat4s parent, int depth,
                       Error *error) {
    if (depth > MAX_DEPTH) {
        return FAIL(error, STATUS_INPUT, "nodes are nested over %d deep", MAX_DEPTH);
    }
    mat4s rows;
    _Static_assert(sizeof rows == sizeof node->mTransformation, "assimp must use floats");
    memcpy(&rows, &node->mTransformation, sizeof rows);
    const mat4s world = glms_mat4_mul(parent, glms_mat4_transpose(rows));
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        if (node->mMeshes[i] >= import->scene->mNumMeshes) {
            return FAIL(error, STATUS_INPUT, "a node names a mesh that does not exist");
        }
        const struct aiMesh *mesh = import->scene->mMeshes[node->mMeshes[i]];
        // Ignore node names that assimp generated, such as <STL_BINARY>.
        const bool named = node->mName.length > 0 && node->mName.data[0] != '<';
        if (!import_write_mesh(import, mesh, world, (named ? &node->mName : &mesh->mName)->data,
                               error)) {
            return false;
        }
    }
    for (unsigned i = 0; i < node->mNumChildren; i++) {
        if (!write_node(import, node->mChildren[i], world, depth + 1, error)) {
            return false;
        }
    }
    return true;
}

bool import_write_scene(Import *import, Error *error) {
    const struct aiNode *root = import->scene->mRootNode;
    return (!root || write_node(import, root, axis_conversion(import), 0, error)) &&
           (!import->reply.failed || FAIL_MEMORY(error));
}
