// Reads FBX's skins and blend shapes, which refer to a geometry's control points.
#include "import/assimp/rig/fbx.h"

#include <string.h>

typedef ARRAY(PointWeight) PointWeights;

static size_t count_sources(const FbxObject *object, const char *kind) {
    size_t count = 0;
    FOR_EACH_SOURCE(link, object, kind) {
        count++;
    }
    return count;
}

static uint32_t point_index(double number) {
    return number >= 0 && number < UINT32_MAX ? (uint32_t)number : UINT32_MAX;
}

// A cluster holds one bone's weights. Its Transform leads from the mesh's node to the bone, as they
// were when the skin was bound.
static bool read_cluster(Rig *rig, const FbxModel *model, const FbxObject *cluster,
                         Deformation *deformation, PointWeights *all) {
    const FbxLink *bone = fbx_link(cluster->sources, "Model");
    FbxArray points;
    FbxArray weights;
    FbxArray transform;
    if (!fbx_array(cluster->element, "Indexes", &rig->arena, &points) ||
        !fbx_array(cluster->element, "Weights", &rig->arena, &weights) ||
        !fbx_array(cluster->element, "Transform", &rig->arena, &transform) ||
        !ARRAY_RESERVE(all, points.count)) {
        return false;
    }
    if (points.count == 0) {
        return true;
    }
    bool valid =
        bone && bone->source->model && weights.count == points.count && transform.count == 16;
    mat4s bind = glms_mat4_identity();
    for (size_t i = 0; valid && i < 16; i++) {
        bind.raw[i / 4][i % 4] = i % 4 < 3 ? (float)transform.items[i] : bind.raw[i / 4][3];
        valid = isfinite(bind.raw[i / 4][i % 4]);
    }
    if (!valid) {
        rig_warn(rig, "a skin has a bone that is missing or invalid; drawing without it");
        return true;
    }
    const uint32_t joint = (uint32_t)deformation->joint_count++;
    deformation->joints[joint] =
        (RigJoint){bone->source->model->node, glms_mat4_mul(bind, model->geometric)};
    for (size_t i = 0; i < points.count; i++) {
        all->items[all->count++] =
            (PointWeight){point_index(points.items[i]), {joint, (float)weights.items[i]}};
    }
    return true;
}

static bool read_skin(Rig *rig, const FbxModel *model, const FbxObject *skin,
                      Deformation *deformation) {
    const char *method = fbx_value(fbx_child(skin->element, "SkinningType"), 0)->text;
    if (strcmp(method, "DualQuaternion") == 0) {
        rig_warn(rig, "dual quaternion skins are not supported; blending them linearly");
    }
    deformation->joints =
        arena_alloc(&rig->arena, count_sources(skin, "Deformer") + 1, sizeof(RigJoint));
    PointWeights weights = {0};
    bool ok = deformation->joints != NULL;
    FOR_EACH_SOURCE(link, skin, "Deformer") {
        ok = ok && read_cluster(rig, model, link->source, deformation, &weights);
    }
    if (ok && deformation->joint_count > 0) {
        deformation->joints[deformation->joint_count++] = (RigJoint){model->node, model->geometric};
        ok = rig_set_weights(rig, deformation, weights.items, weights.count);
    }
    free(weights.items);
    return ok;
}

// Expands a shape's sparse offsets. Leaves *result NULL if all are zero.
static bool read_offsets(Rig *rig, const FbxObject *shape, const char *name, size_t point_count,
                         const vec3s **result) {
    Arena scratch = {0};
    FbxArray points;
    FbxArray values;
    vec3s *offsets = NULL;
    bool ok = fbx_array(shape->element, "Indexes", &scratch, &points) &&
              fbx_array(shape->element, name, &scratch, &values);
    for (size_t i = 0; ok && i < points.count && i < values.count / 3; i++) {
        const double *xyz = values.items + 3 * i;
        const vec3s offset = VEC3((float)xyz[0], (float)xyz[1], (float)xyz[2]);
        if (point_index(points.items[i]) >= point_count || !isfinite(glms_vec3_norm2(offset))) {
            rig_warn(rig, "a blend shape has invalid offsets; skipping them");
        } else if (glms_vec3_norm2(offset) > 0) {
            offsets = offsets ? offsets : arena_alloc(&rig->arena, point_count, sizeof *offsets);
            ok = offsets != NULL;
            if (ok) {
                offsets[point_index(points.items[i])] = offset;
            }
        }
    }
    arena_free(&scratch);
    *result = offsets;
    return ok;
}

// Without valid FullWeights, the shapes are spread evenly up to 100%.
static const double *read_full_percents(Rig *rig, const FbxObject *object, size_t count) {
    FbxArray stored;
    double *even = arena_alloc(&rig->arena, count, sizeof *even);
    if (!even || !fbx_array(object->element, "FullWeights", &rig->arena, &stored)) {
        return NULL;
    }
    bool valid = count > 0 && stored.count == count;
    for (size_t i = 0; i < count; i++) {
        valid = valid && stored.items[i] > (i ? stored.items[i - 1] : 0);
        even[i] = 100.0 * (double)(i + 1) / (double)count;
    }
    return valid ? stored.items : even;
}

static bool read_channel(Rig *rig, FbxObject *object, Deformation *deformation,
                         FbxMorphChannel *channel) {
    FbxProperty *percent = arena_alloc(&rig->arena, 1, sizeof *percent);
    const size_t count = count_sources(object, "Geometry");
    *channel = (FbxMorphChannel){percent, read_full_percents(rig, object, count), count};
    if (!percent || !channel->full_percents) {
        return false;
    }
    fbx_property_init(percent, object, "DeformPercent",
                      (float)fbx_value(fbx_child(object->element, "DeformPercent"), 0)->number);
    FOR_EACH_SOURCE(link, object, "Geometry") {
        MorphTarget *target = &deformation->targets[deformation->target_count++];
        const size_t points = deformation->point_count;
        if (!read_offsets(rig, link->source, "Vertices", points, &target->positions) ||
            !read_offsets(rig, link->source, "Normals", points, &target->normals)) {
            return false;
        }
    }
    return true;
}

void fbx_morph_weights(const FbxMorphs *morphs, double time, float *weights) {
    memset(weights, 0, morphs->deformation->target_count * sizeof *weights);
    for (size_t i = 0; i < morphs->channel_count; i++) {
        const FbxMorphChannel *channel = &morphs->channels[i];
        const double percent = fbx_property_at(channel->percent, time).x;
        size_t next = 0;
        while (next + 1 < channel->shape_count && channel->full_percents[next] < percent) {
            next++;
        }
        const double from = next ? channel->full_percents[next - 1] : 0;
        weights[next] = (float)((percent - from) / (channel->full_percents[next] - from));
        if (next > 0) {
            weights[next - 1] = 1 - weights[next];
        }
        weights += channel->shape_count;
    }
}

static bool read_blend_shapes(Fbx *fbx, const FbxObject *geometry, Deformation *deformation) {
    Rig *rig = fbx->rig;
    ARRAY(FbxObject *) objects = {0};
    size_t shape_count = 0;
    bool ok = true;
    FOR_EACH_SOURCE(deformer, geometry, "Deformer") {
        FOR_EACH_SOURCE(link, deformer->source, "Deformer") {
            const size_t count = count_sources(link->source, "Geometry");
            shape_count += count;
            ok = ok && (count == 0 || ARRAY_PUSH(&objects, link->source));
        }
    }
    FbxMorphChannel *channels = arena_alloc(&rig->arena, objects.count, sizeof *channels);
    deformation->targets = arena_alloc(&rig->arena, shape_count, sizeof(MorphTarget));
    deformation->weights = arena_alloc(&rig->arena, shape_count, sizeof(float));
    ok = ok && channels && deformation->targets && deformation->weights;
    for (size_t i = 0; ok && i < objects.count; i++) {
        ok = read_channel(rig, objects.items[i], deformation, &channels[i]);
    }
    if (ok && objects.count > 0) {
        const FbxMorphs morphs = {deformation, channels, objects.count};
        fbx_morph_weights(&morphs, 0, deformation->weights);
        ok = ARRAY_PUSH(&fbx->morphs, morphs);
    }
    free(objects.items);
    return ok;
}

bool fbx_read_deformation(Fbx *fbx, const FbxModel *model, const FbxObject *geometry,
                          const Deformation **result) {
    *result = NULL;
    if (!fbx_link(geometry->sources, "Deformer")) {
        return true;
    }
    Deformation *deformation = arena_alloc(&fbx->rig->arena, 1, sizeof *deformation);
    FbxArray coordinates;
    if (!deformation || !fbx_array(geometry->element, "Vertices", &fbx->rig->arena, &coordinates)) {
        return false;
    }
    deformation->point_count = coordinates.count / 3;
    const FbxObject *skin = fbx_source(geometry, "Deformer", "Skin");
    if ((skin && !read_skin(fbx->rig, model, skin, deformation)) ||
        !read_blend_shapes(fbx, geometry, deformation)) {
        return false;
    }
    *result = deformation->joint_count + deformation->target_count > 0 ? deformation : NULL;
    return true;
}
