#include "import/assimp/load_hierarchy.h"

#include "asset/mesh/mikktspace.h"

static void *allocate(HierarchyLoader *loader, size_t count, size_t item_size) {
    void *items = arena_alloc(&loader->model->hierarchy.arena, count, item_size);
    if (!items) {
        (void)FAIL_MEMORY(loader->fields->error);
    }
    return items;
}

// Returns a copy that belongs to the hierarchy, or NULL when memory runs out.
static void *keep(HierarchyLoader *loader, const void *items, size_t count, size_t item_size) {
    void *copy = allocate(loader, count, item_size);
    return copy && count ? memcpy(copy, items, count * item_size) : copy;
}

#define KEEP(loader, array) keep(loader, (array).items, (array).count, sizeof *(array).items)
#define PUSH(loader, list, ...)                                                                    \
    (ARRAY_PUSH(&(loader)->list, __VA_ARGS__) || FAIL_MEMORY((loader)->fields->error))

// Checks that a field has `count` items of finite numbers, and returns a copy, or NULL on failure.
static void *keep_field(HierarchyLoader *loader, Field field, size_t count, size_t item_size) {
    size_t size;
    if (__builtin_mul_overflow(count, item_size, &size) || size != field.size) {
        (void)MALFORMED(loader->fields, "a wrong count");
        return NULL;
    }
    if (!all_finite(field.bytes, size)) {
        (void)MALFORMED(loader->fields, "a number that is not finite");
        return NULL;
    }
    return keep(loader, field.bytes, size, 1);
}

static void *read_items(HierarchyLoader *loader, size_t count, size_t item_size) {
    Field field;
    return fields_next(loader->fields, &field) ? keep_field(loader, field, count, item_size) : NULL;
}

static bool read_skin(HierarchyLoader *loader, size_t count, ModelNode *node) {
    const uint32_t *received = read_items(loader, count, sizeof *received);
    const mat4s *binds = received ? read_items(loader, count, sizeof *binds) : NULL;
    if (!binds || count == 0) {
        return binds != NULL;
    }
    size_t *joints = allocate(loader, count, sizeof *joints);
    for (size_t i = 0; joints && i < count; i++) {
        joints[i] = received[i];
        if (joints[i] >= loader->nodes.count) {
            return MALFORMED(loader->fields, "an invalid skin");
        }
    }
    node->skin = joints ? keep(loader, &(Skin){count, joints, binds}, 1, sizeof(Skin)) : NULL;
    return node->skin != NULL;
}

// A parent is an earlier node, so the nodes cannot form a cycle and are already in order.
static bool read_node(HierarchyLoader *loader, const char *name) {
    ReplyNode received;
    if (!fields_value(loader->fields, &received, sizeof received)) {
        return false;
    }
    const Trs *trs = &received.trs;
    if (received.parent > loader->nodes.count ||
        !all_finite(&received.local, sizeof received.local) ||
        !all_finite(&trs->translation, sizeof(vec3s)) ||
        !all_finite(&trs->rotation, sizeof(vec4s)) || !all_finite(&trs->scale, sizeof(vec3s))) {
        return MALFORMED(loader->fields, "an invalid node");
    }
    ModelNode node = {name,
                      received.parent ? received.parent - 1 : NO_ITEM,
                      received.local,
                      *trs,
                      .first_weight = loader->weights.count,
                      .weight_count = received.weight_count};
    for (int i = 0; i < 4; i++) {
        node.local.raw[i][3] = i == 3;
    }
    const float *weights = read_skin(loader, received.joint_count, &node)
                               ? read_items(loader, node.weight_count, sizeof *weights)
                               : NULL;
    bool ok = weights != NULL;
    for (size_t i = 0; ok && i < node.weight_count; i++) {
        ok = PUSH(loader, weights, weights[i]);
    }
    return ok && (!received.shown || PUSH(loader, shown, loader->nodes.count)) &&
           PUSH(loader, nodes, node);
}

static bool read_influences(HierarchyLoader *loader, const ModelNode *node, size_t vertex_count,
                            Deformer *deformer) {
    const size_t stride = deformer->influence_count;
    deformer->influences = read_items(loader, vertex_count, stride * sizeof(Influence));
    deformer->joints_needed = node->skin ? node->skin->joint_count : 0;
    for (size_t vertex = 0; deformer->influences && stride > 0 && vertex < vertex_count; vertex++) {
        bool valid = true;
        double sum = 0;
        for (size_t i = vertex * stride; i < (vertex + 1) * stride; i++) {
            const Influence influence = deformer->influences[i];
            valid &= influence.joint < deformer->joints_needed && influence.weight >= 0;
            sum += influence.weight;
        }
        if (!valid || fabs(sum - 1) > 0.01) {
            return MALFORMED(loader->fields, "an invalid skin");
        }
    }
    return deformer->influences != NULL;
}

static bool read_offsets(HierarchyLoader *loader, size_t count, const vec3s **offsets) {
    Field field;
    return fields_next(loader->fields, &field) &&
           (field.size == 0 || (*offsets = keep_field(loader, field, count, sizeof **offsets)));
}

// Returns items[sources[i]] for each vertex, or NULL if `items` is. Clears *ok on failure.
static void *gather(HierarchyLoader *loader, const void *items, size_t item_size,
                    const uint32_t *sources, size_t count, bool *ok) {
    char *gathered = items ? allocate(loader, count, item_size) : NULL;
    for (size_t i = 0; gathered && i < count; i++) {
        memcpy(gathered + i * item_size, (const char *)items + sources[i] * item_size, item_size);
    }
    *ok &= gathered || !items;
    return gathered;
}

// Tangents may split vertices, and the copies need their influences and offsets too.
static bool add_tangents(HierarchyLoader *loader, Mesh *mesh, MorphTarget *targets,
                         Deformer *deformer) {
    uint32_t *sources;
    bool ok = mesh_add_mikktspace_tangents(mesh, 0, &sources, loader->fields->error);
    if (!sources) {
        return ok;
    }
    const size_t count = mesh->vertex_count;
    deformer->influences =
        gather(loader, deformer->influences, deformer->influence_count * sizeof(Influence), sources,
               count, &ok);
    for (size_t i = 0; i < deformer->target_count; i++) {
        MorphTarget *target = &targets[i];
        target->positions = gather(loader, target->positions, sizeof(vec3s), sources, count, &ok);
        target->normals = gather(loader, target->normals, sizeof(vec3s), sources, count, &ok);
    }
    free(sources);
    return ok;
}

static bool read_placement(HierarchyLoader *loader) {
    Model *model = loader->model;
    ReplyPlacement received;
    if (!fields_value(loader->fields, &received, sizeof received)) {
        return false;
    }
    if (received.node >= loader->nodes.count ||
        loader->placements.count + 1 != model->parts.count) {
        return MALFORMED(loader->fields, "an invalid placement");
    }
    const ModelNode *node = &loader->nodes.items[received.node];
    Part *part = &model->parts.items[loader->placements.count];
    const size_t count = part->mesh.vertex_count;
    MorphTarget *targets = allocate(loader, node->weight_count, sizeof *targets);
    Deformer deformer = {targets, node->weight_count, .influence_count = received.influence_count};
    bool ok = targets && read_influences(loader, node, count, &deformer);
    for (size_t i = 0; ok && i < deformer.target_count; i++) {
        ok = read_offsets(loader, count, &targets[i].positions) &&
             read_offsets(loader, count, &targets[i].normals);
    }
    if (ok && deformer.target_count + deformer.influence_count > 0) {
        ok = !material_tangent_map(&model->materials.items[part->material]) ||
             add_tangents(loader, &part->mesh, targets, &deformer);
        part->deformer = ok ? keep(loader, &deformer, 1, sizeof deformer) : NULL;
        ok = part->deformer != NULL;
    }
    return ok && PUSH(loader, placements, (PartPlacement){model->parts.count - 1, received.node});
}

static bool read_clip(HierarchyLoader *loader, const char *name) {
    Clip clip = {name};
    return fields_value(loader->fields, &clip.duration, sizeof clip.duration) &&
           ((clip.duration >= 0 && clip.duration <= 1e15) ||
            MALFORMED(loader->fields, "an invalid animation")) &&
           PUSH(loader, clips, clip);
}

static bool read_channel(HierarchyLoader *loader) {
    ReplyChannel received;
    if (!fields_value(loader->fields, &received, sizeof received)) {
        return false;
    }
    if (loader->clips.count == 0 || received.node >= loader->nodes.count ||
        received.property > TARGET_WEIGHTS || received.interpolation > CHANNEL_INTERPOLATION_STEP ||
        received.keyframe_count == 0) {
        return MALFORMED(loader->fields, "an invalid animation");
    }
    const size_t widths[] = {3, 4, 3, loader->nodes.items[received.node].weight_count};
    Channel channel = {received.node, received.property, received.interpolation,
                       received.keyframe_count, widths[received.property]};
    channel.times = read_items(loader, channel.keyframe_count, sizeof(float));
    channel.values = channel.times
                         ? read_items(loader, channel.keyframe_count, channel.width * sizeof(float))
                         : NULL;
    if (!channel.values) {
        return false;
    }
    for (size_t i = 1; i < channel.keyframe_count; i++) {
        if (channel.times[i] < channel.times[i - 1]) {
            return MALFORMED(loader->fields, "an invalid animation");
        }
    }
    loader->clips.items[loader->clips.count - 1].channel_count++;
    return PUSH(loader, channels, channel);
}

static bool is_within(float value, float low, float high) {
    return value >= low && value <= high;
}

static bool read_camera(HierarchyLoader *loader, const char *name) {
    ReplyCamera lens;
    if (!fields_value(loader->fields, &lens, sizeof lens)) {
        return false;
    }
    if (lens.node >= loader->nodes.count || !is_within(lens.half_height, 1e-15F, 1e15F) ||
        !is_within(lens.aspect, 0, 1e4F) || !is_within(lens.near, 0, 1e15F) ||
        !is_within(lens.far, 0, 1e15F)) {
        return MALFORMED(loader->fields, "an invalid camera");
    }
    const ModelCamera camera = {name,
                                loader->cameras.count,
                                lens.node,
                                lens.orthographic != 0,
                                lens.half_height,
                                lens.aspect,
                                lens.near,
                                lens.far};
    return PUSH(loader, cameras, camera);
}

bool hierarchy_loader_read(HierarchyLoader *loader, uint32_t kind, const char *name) {
    name = name[0] ? keep(loader, name, strlen(name) + 1, 1) : "";
    if (!name) {
        return false;
    }
    switch (kind) {
    case RECORD_NODE:
        return read_node(loader, name);
    case RECORD_PLACEMENT:
        return read_placement(loader);
    case RECORD_CLIP:
        return read_clip(loader, name);
    case RECORD_CHANNEL:
        return read_channel(loader);
    case RECORD_CAMERA:
        return read_camera(loader, name);
    default:
        return MALFORMED(loader->fields, "an unknown record");
    }
}

bool hierarchy_loader_finish(HierarchyLoader *loader) {
    if (loader->nodes.count == 0) {
        return true;
    }
    if (loader->placements.count != loader->model->parts.count) {
        return MALFORMED(loader->fields, "an invalid placement");
    }
    Hierarchy *hierarchy = &loader->model->hierarchy;
    const ModelScene scene = {"", KEEP(loader, loader->shown), loader->shown.count};
    const Channel *channels = KEEP(loader, loader->channels);
    hierarchy->scenes = keep(loader, &scene, 1, sizeof scene);
    hierarchy->nodes = KEEP(loader, loader->nodes);
    hierarchy->order = allocate(loader, loader->nodes.count, sizeof *hierarchy->order);
    hierarchy->weights = KEEP(loader, loader->weights);
    hierarchy->placements = KEEP(loader, loader->placements);
    hierarchy->clips = KEEP(loader, loader->clips);
    hierarchy->cameras = KEEP(loader, loader->cameras);
    if (!scene.roots || !channels || !hierarchy->scenes || !hierarchy->nodes || !hierarchy->order ||
        !hierarchy->weights || !hierarchy->placements || !hierarchy->clips || !hierarchy->cameras) {
        return false;
    }
    hierarchy->scene_count = 1;
    hierarchy->node_count = loader->nodes.count;
    hierarchy->weight_count = loader->weights.count;
    hierarchy->placement_count = loader->placements.count;
    hierarchy->clip_count = loader->clips.count;
    hierarchy->camera_count = loader->cameras.count;
    for (size_t i = 0; i < hierarchy->node_count; i++) {
        hierarchy->order[i] = i;
    }
    for (size_t i = 0; i < hierarchy->clip_count; i++) {
        hierarchy->clips[i].channels = channels;
        channels += hierarchy->clips[i].channel_count;
    }
    return true;
}

void hierarchy_loader_destroy(HierarchyLoader *loader) {
    free(loader->nodes.items);
    free(loader->shown.items);
    free(loader->weights.items);
    free(loader->placements.items);
    free(loader->clips.items);
    free(loader->channels.items);
    free(loader->cameras.items);
}
