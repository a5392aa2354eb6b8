#include "import/assimp/rig/rig.h"

#include <string.h>

mat4s rig_matrix(const struct aiMatrix4x4 *rows) {
    mat4s matrix;
    _Static_assert(sizeof matrix == sizeof *rows, "assimp must use floats");
    memcpy(&matrix, rows, sizeof matrix);
    return glms_mat4_transpose(matrix);
}

bool rig_add_node(Rig *rig, const char *name, size_t parent, mat4s local) {
    const mat4s world =
        parent == NO_ITEM ? local : glms_mat4_mul(rig->nodes.items[parent].world, local);
    return ARRAY_PUSH(&rig->nodes, (RigNode){name, parent, local, world, trs_from_matrix(local)});
}

bool rig_add_trs_node(Rig *rig, const char *name, size_t parent, Trs trs) {
    if (!rig_add_node(rig, name, parent, trs_matrix(trs))) {
        return false;
    }
    rig->nodes.items[rig->nodes.count - 1].trs = trs;
    return true;
}

bool rig_add_meshes(Rig *rig, const struct aiScene *scene, const struct aiNode *source,
                    size_t node) {
    // Names that assimp generated, such as <3DSRoot>, are ignored.
    const bool named = source->mName.length > 0 && source->mName.data[0] != '<';
    for (unsigned i = 0; i < source->mNumMeshes; i++) {
        const struct aiMesh *mesh = scene->mMeshes[source->mMeshes[i]];
        const MeshUse use = {mesh, (named ? &source->mName : &mesh->mName)->data, node,
                             glms_mat4_identity(), mesh->mMaterialIndex};
        if (!ARRAY_PUSH(&rig->uses, use)) {
            return false;
        }
    }
    return true;
}

static bool check_node(const struct aiScene *scene, const struct aiNode *node, int depth,
                       Error *error) {
    if (depth > RIG_MAX_DEPTH) {
        return FAIL(error, STATUS_INPUT, "nodes are nested over %d deep", RIG_MAX_DEPTH);
    }
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        if (node->mMeshes[i] >= scene->mNumMeshes) {
            return FAIL(error, STATUS_INPUT, "a node names a mesh that does not exist");
        }
        const struct aiMesh *mesh = scene->mMeshes[node->mMeshes[i]];
        if (mesh->mNumVertices > 0 && mesh->mMaterialIndex >= scene->mNumMaterials) {
            return FAIL(error, STATUS_INPUT, "a mesh names a material that does not exist");
        }
    }
    for (unsigned i = 0; i < node->mNumChildren; i++) {
        if (!check_node(scene, node->mChildren[i], depth + 1, error)) {
            return false;
        }
    }
    return true;
}

bool rig_check_tree(const struct aiScene *scene, Error *error) {
    return scene->mRootNode ? check_node(scene, scene->mRootNode, 0, error)
                            : FAIL(error, STATUS_INPUT, "no faces, lines or points");
}

static bool add_subtree(Rig *rig, const struct aiScene *scene, const struct aiNode *source,
                        size_t parent) {
    const size_t node = rig->nodes.count;
    // The root's name is assimp's invention, or that of the whole scene.
    bool ok = rig_add_node(rig, source == scene->mRootNode ? "" : source->mName.data, parent,
                           rig_matrix(&source->mTransformation)) &&
              rig_add_meshes(rig, scene, source, node);
    for (unsigned i = 0; ok && i < source->mNumChildren; i++) {
        ok = add_subtree(rig, scene, source->mChildren[i], node);
    }
    return ok;
}

bool rig_add_tree(Rig *rig, const struct aiScene *scene, mat4s axes) {
    return rig_add_node(rig, "", NO_ITEM, axes) && add_subtree(rig, scene, scene->mRootNode, 0);
}

// Exporters bake a curve for every node, and its values differ from the rest pose by rounding.
static bool nearly_equal(const float *a, const float *b, size_t width, float sign) {
    bool equal = true;
    for (size_t i = 0; i < width; i++) {
        equal &= fabsf(a[i] - sign * b[i]) <= 1e-6F * fabsf(b[i]) + (width == 4 ? 1e-6F : 0);
    }
    return equal;
}

static bool leaves_rest(const Channel *channel, const Trs *rest) {
    const bool turns = channel->property == TARGET_ROTATION;
    const float *value = turns                               ? rest->rotation.raw
                         : channel->property == TARGET_SCALE ? rest->scale.raw
                                                             : rest->translation.raw;
    for (size_t i = 0; i < channel->keyframe_count; i++) {
        const float *key = channel->values + i * channel->width;
        if (!nearly_equal(key, value, channel->width, 1) &&
            !(turns && nearly_equal(key, value, channel->width, -1))) {
            return true;
        }
    }
    return false;
}

bool rig_add_channel(Rig *rig, Channel channel, const Deformation *morphs) {
    bool valid = true;
    bool constant = true;
    for (size_t i = 0; i < channel.keyframe_count * channel.width; i++) {
        valid &= isfinite(channel.values[i]) != 0;
        constant &= channel.values[i] == channel.values[i % channel.width];
    }
    for (size_t i = 0; i < channel.keyframe_count; i++) {
        valid &= isfinite(channel.times[i]) && (i == 0 || channel.times[i] >= channel.times[i - 1]);
    }
    if (!valid) {
        rig_warn(rig, "an animation has keys that are out of order or not finite; skipping them");
    }
    if (!valid || channel.keyframe_count == 0) {
        return true;
    }
    channel.keyframe_count = constant ? 1 : channel.keyframe_count;
    if (!morphs) {
        RigNode *node = &rig->nodes.items[channel.item];
        node->animated |= leaves_rest(&channel, &node->trs);
    }
    return ARRAY_PUSH(&rig->channels, (RigChannel){rig->clips.count - 1, channel, morphs});
}

bool rig_add_camera(Rig *rig, ModelCamera lens, mat4s offset) {
    if (!(lens.half_height >= 1e-15F && lens.half_height <= 1e15F)) {
        rig_warn(rig, "a camera has no valid field of view; skipping it");
        return true;
    }
    lens.aspect = lens.aspect >= 1e-4F && lens.aspect <= 1e4F ? lens.aspect : 0;
    lens.near = lens.near > 0 && lens.near <= 1e15F ? lens.near : 0;
    lens.far = lens.far > lens.near && lens.far <= 1e15F ? lens.far : 0;
    return ARRAY_PUSH(&rig->cameras, (RigCamera){lens, offset});
}

static bool is_usable(const PointWeight *weight, const Deformation *deformation) {
    return weight->point < deformation->point_count && weight->influence.weight > 0 &&
           isfinite(weight->influence.weight);
}

bool rig_set_weights(Rig *rig, Deformation *deformation, const PointWeight *weights, size_t count) {
    size_t *filled = arena_alloc(&rig->arena, deformation->point_count, sizeof *filled);
    size_t stride = 1;
    for (size_t i = 0; filled && i < count; i++) {
        if (is_usable(&weights[i], deformation) && ++filled[weights[i].point] > stride) {
            stride++;
        }
    }
    Influence *all = arena_alloc(&rig->arena, deformation->point_count, stride * sizeof *all);
    if (!filled || !all) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (is_usable(&weights[i], deformation)) {
            all[weights[i].point * stride + --filled[weights[i].point]] = weights[i].influence;
        } else if (weights[i].influence.weight != 0) {
            rig_warn(rig, "a skin has negative or invalid weights; skipping them");
        }
    }
    for (Influence *point = all; point < all + deformation->point_count * stride; point += stride) {
        if (point->weight == 0) {
            *point = (Influence){(uint32_t)deformation->joint_count - 1, 1};
        }
        double sum = 0;
        for (size_t i = 0; i < stride; i++) {
            sum += point[i].weight;
        }
        for (size_t i = 0; i < stride; i++) {
            point[i].weight = (float)(point[i].weight / sum);
        }
    }
    deformation->influences = all;
    deformation->influence_count = stride;
    return true;
}

void rig_warn(Rig *rig, const char *text) {
    for (size_t i = 0; i < rig->warnings.count; i++) {
        if (strcmp(rig->warnings.items[i], text) == 0) {
            return;
        }
    }
    rig->failed |= !ARRAY_PUSH(&rig->warnings, text);
}

void rig_destroy(Rig *rig) {
    free(rig->nodes.items);
    free(rig->uses.items);
    free(rig->clips.items);
    free(rig->channels.items);
    free(rig->cameras.items);
    free(rig->warnings.items);
    arena_free(&rig->arena);
    *rig = (Rig){0};
}
