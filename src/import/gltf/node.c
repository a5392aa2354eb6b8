#include "import/gltf/node.h"

#include "import/gltf/accessor.h"

static const Trs IDENTITY_TRS = {.rotation = {{0, 0, 0, 1}}, .scale = {{1, 1, 1}}};

static const size_t *read_node_list(Gltf *gltf, const json_object *object, const char *key,
                                    size_t *count) {
    const json_object *list = gltf_array(gltf, object, key);
    size_t *nodes = gltf_alloc_in_model(gltf, json_count(list), sizeof *nodes);
    *count = nodes ? json_count(list) : 0;
    for (size_t i = 0; i < *count; i++) {
        nodes[i] = gltf_index_at(gltf, list, i, gltf->model->hierarchy.node_count, "nodes");
    }
    return nodes;
}

static const Skin *read_skins(Gltf *gltf) {
    Skin *skins = gltf_alloc_in_model(gltf, gltf_count(gltf, "skins"), sizeof *skins);
    for (size_t i = 0; skins && i < gltf_count(gltf, "skins"); i++) {
        const json_object *json = gltf_item(gltf, "skins", i);
        skins[i].joints = read_node_list(gltf, json, "joints", &skins[i].joint_count);
        Accessor *binds = gltf_accessor(gltf, json, "inverseBindMatrices", 16, 16);
        if (binds && binds->count < skins[i].joint_count) {
            gltf_fail(gltf, json, "inverseBindMatrices", "has %zu matrices for %zu joints",
                      binds->count, skins[i].joint_count);
        }
        skins[i].inverse_binds = binds ? (const mat4s *)gltf_accessor_floats(gltf, binds) : NULL;
    }
    return skins;
}

static void read_transform(Gltf *gltf, const json_object *json, ModelNode *node) {
    float matrix[16];
    if (gltf_numbers(gltf, json, "matrix", matrix, 16)) {
        node->local = glms_mat4_identity();
        for (size_t i = 0; i < 4; i++) {
            const float *column = &matrix[i * 4];
            node->local.col[i] = (vec4s){{column[0], column[1], column[2], i == 3}};
        }
        node->trs = trs_from_matrix(node->local);
        return;
    }
    node->trs = IDENTITY_TRS;
    gltf_numbers(gltf, json, "translation", node->trs.translation.raw, 3);
    gltf_numbers(gltf, json, "rotation", node->trs.rotation.raw, 4);
    gltf_numbers(gltf, json, "scale", node->trs.scale.raw, 3);
    node->local = trs_matrix(node->trs);
}

static void read_instances(Gltf *gltf, const json_object *json, ModelNode *node) {
    const json_object *attributes =
        gltf_object(gltf, gltf_extension(gltf, json, "EXT_mesh_gpu_instancing"), "attributes");
    const Accessor *sources[] = {gltf_accessor(gltf, attributes, "TRANSLATION", 3, 3),
                                 gltf_accessor(gltf, attributes, "ROTATION", 4, 4),
                                 gltf_accessor(gltf, attributes, "SCALE", 3, 3)};
    size_t count = NO_ITEM;
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        if (sources[i] && count != NO_ITEM && sources[i]->count != count) {
            gltf_fail(gltf, attributes, NULL, "the accessors differ in their counts");
        }
        count = sources[i] ? sources[i]->count : count;
    }
    mat4s *instances =
        count == NO_ITEM ? NULL : gltf_alloc_in_model(gltf, count, sizeof *instances);
    for (uint32_t i = 0; instances && i < count; i++) {
        Trs trs = IDENTITY_TRS;
        float *const targets[] = {trs.translation.raw, trs.rotation.raw, trs.scale.raw};
        for (size_t j = 0; j < COUNT_OF(sources); j++) {
            if (sources[j] && !accessor_read(sources[j], &i, 1, targets[j], 0)) {
                gltf_fail(gltf, sources[j]->json, NULL, "holds a number that is not finite");
            }
        }
        instances[i] = trs_matrix(trs);
    }
    node->instances = instances;
    node->instance_count = instances ? count : 0;
}

static void link_children(Gltf *gltf, const json_object *json, size_t parent) {
    Hierarchy *hierarchy = &gltf->model->hierarchy;
    const json_object *children = gltf_array(gltf, json, "children");
    for (size_t i = 0; i < json_count(children); i++) {
        const size_t child = gltf_index_at(gltf, children, i, hierarchy->node_count, "nodes");
        if (child == NO_ITEM) {
            return;
        }
        if (hierarchy->nodes[child].parent != NO_ITEM) {
            gltf_fail(gltf, children, NULL, "nodes[%zu] is already a child of nodes[%zu]", child,
                      hierarchy->nodes[child].parent);
        }
        hierarchy->nodes[child].parent = parent;
    }
}

// Sorts the nodes breadth first, so that parents precede their children. The output array doubles
// as the queue. A node that no root reaches is in a cycle or below one, which is an error.
static bool sort_nodes(Gltf *gltf) {
    Hierarchy *hierarchy = &gltf->model->hierarchy;
    const size_t count = hierarchy->node_count;
    bool *reached = gltf_alloc(gltf, &gltf->scratch, count, sizeof *reached);
    size_t *order = hierarchy->order = gltf_alloc_in_model(gltf, count, sizeof *order);
    if (!reached || !order) {
        return false;
    }
    size_t placed = 0;
    for (size_t i = 0; i < count; i++) {
        if (hierarchy->nodes[i].parent == NO_ITEM) {
            order[placed++] = i;
        }
    }
    for (size_t i = 0; i < placed; i++) {
        const json_object *children = json_member(gltf_item(gltf, "nodes", order[i]), "children");
        reached[order[i]] = true;
        for (size_t j = 0; j < json_count(children); j++) {
            order[placed++] = gltf_index_at(gltf, children, j, count, "nodes");
        }
    }
    if (placed == count) {
        return true;
    }
    size_t node = 0;
    while (reached[node]) {
        node++;
    }
    for (; !reached[node]; node = hierarchy->nodes[node].parent) {
        reached[node] = true;
    }
    return GLTF_FAIL(gltf, gltf_item(gltf, "nodes", node), NULL,
                     "is its own ancestor; nodes must not form a cycle");
}

static void read_weights(Gltf *gltf, const json_object *json, size_t mesh, const ModelNode *node) {
    const json_object *owner =
        json_member(json, "weights") ? json : gltf_item(gltf, "meshes", mesh);
    if (node->weight_count > 0 && json_count(json_member(owner, "weights")) > 0) {
        gltf_numbers(gltf, owner, "weights", gltf->model->hierarchy.weights + node->first_weight,
                     node->weight_count);
    }
}

static bool place_parts(Gltf *gltf, size_t placement_count) {
    Hierarchy *hierarchy = &gltf->model->hierarchy;
    hierarchy->weights =
        gltf_alloc_in_model(gltf, hierarchy->weight_count, sizeof *hierarchy->weights);
    hierarchy->placements =
        gltf_alloc_in_model(gltf, placement_count, sizeof *hierarchy->placements);
    for (size_t i = 0; i < hierarchy->node_count && !gltf->failed; i++) {
        const json_object *json = gltf_item(gltf, "nodes", i);
        const ModelNode *node = &hierarchy->nodes[i];
        const size_t mesh = gltf_index(gltf, json, "mesh", "meshes");
        if (mesh == NO_ITEM) {
            continue;
        }
        read_weights(gltf, json, mesh, node);
        for (size_t j = 0; j < gltf->meshes[mesh].part_count; j++) {
            const size_t part = gltf->meshes[mesh].first_part + j;
            const Deformer *deformer = gltf->model->parts.items[part].deformer;
            if (deformer_is_skinned(deformer, node) &&
                deformer->joints_needed > node->skin->joint_count) {
                return GLTF_FAIL(gltf, json, "skin", "has %zu joints, but the mesh uses joint %zu",
                                 node->skin->joint_count, deformer->joints_needed - 1);
            }
            hierarchy->placements[hierarchy->placement_count++] = (PartPlacement){part, i};
        }
    }
    return !gltf->failed;
}

// If the file has no scenes, this creates one that holds all its nodes.
static bool read_scenes(Gltf *gltf) {
    Hierarchy *hierarchy = &gltf->model->hierarchy;
    const size_t count = gltf_count(gltf, "scenes");
    const size_t default_index = gltf_index(gltf, gltf->root, "scene", "scenes");
    ModelScene *scenes = hierarchy->scenes = gltf_alloc_in_model(gltf, count + 1, sizeof *scenes);
    if (!scenes) {
        return false;
    }
    scenes[0] = (ModelScene){"", hierarchy->order, hierarchy->node_count};
    for (size_t i = 0; i < count; i++) {
        const json_object *json = gltf_item(gltf, "scenes", i);
        scenes[i].name = gltf_name(gltf, json);
        scenes[i].roots = read_node_list(gltf, json, "nodes", &scenes[i].root_count);
    }
    hierarchy->scene_count = count ? count : 1;
    hierarchy->default_scene = default_index == NO_ITEM ? 0 : default_index;
    return !gltf->failed;
}

bool gltf_read_nodes(Gltf *gltf) {
    Hierarchy *hierarchy = &gltf->model->hierarchy;
    const size_t count = hierarchy->node_count = gltf_count(gltf, "nodes");
    const Skin *skins = read_skins(gltf);
    hierarchy->nodes = gltf_alloc_in_model(gltf, count, sizeof *hierarchy->nodes);
    if (!skins || !hierarchy->nodes) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        hierarchy->nodes[i].parent = NO_ITEM;
    }
    size_t placement_count = 0;
    for (size_t i = 0; i < count && !gltf->failed; i++) {
        const json_object *json = gltf_item(gltf, "nodes", i);
        ModelNode *node = &hierarchy->nodes[i];
        node->name = gltf_name(gltf, json);
        read_transform(gltf, json, node);
        const json_object *visibility = gltf_extension(gltf, json, "KHR_node_visibility");
        node->hidden =
            json_member(visibility, "visible") && !gltf_bool(gltf, visibility, "visible");
        link_children(gltf, json, i);
        const size_t skin = gltf_index(gltf, json, "skin", "skins");
        node->skin = skin == NO_ITEM ? NULL : &skins[skin];
        const size_t mesh = gltf_index(gltf, json, "mesh", "meshes");
        if (mesh != NO_ITEM) {
            read_instances(gltf, json, node);
            node->first_weight = hierarchy->weight_count;
            node->weight_count = gltf->meshes[mesh].target_count;
            hierarchy->weight_count += node->weight_count;
            placement_count += gltf->meshes[mesh].part_count;
        }
    }
    return sort_nodes(gltf) && place_parts(gltf, placement_count) && read_scenes(gltf);
}
