#include "import/assimp/rig/collada.h"

#include "base/hash_map.h"
#include "import/assimp/rig/collada_text.h"

#include <string.h>

typedef struct {
    Rig *rig;
    const struct aiScene *scene; // imported by id
    Span text;
    HashMap nodes; // from an id to the rig's node
    size_t node_count, use_count;
} Collada;

bool collada_needs_ids(const char *text) {
    return !text[0] || strstr(text, "<channel") || strstr(text, "<controller");
}

static bool find_node(const Collada *collada, const struct aiString *id, size_t *node) {
    return hash_map_find(&collada->nodes, hash_text(0, id->data), node);
}

// Visits the nodes in the order of rig_add_tree, and swaps their meshes for those that go by ids.
static bool index_nodes(Collada *collada, const struct aiNode *source) {
    size_t node;
    const size_t index = ++collada->node_count;
    bool ok = index < collada->rig->nodes.count &&
              (find_node(collada, &source->mName, &node) ||
               hash_map_add(&collada->nodes, hash_text(0, source->mName.data), index));
    for (unsigned i = 0; i < source->mNumMeshes && collada->use_count < collada->rig->uses.count;
         i++) {
        collada->rig->uses.items[collada->use_count++].mesh =
            collada->scene->mMeshes[source->mMeshes[i]];
    }
    for (unsigned i = 0; ok && i < source->mNumChildren; i++) {
        ok = index_nodes(collada, source->mChildren[i]);
    }
    return ok;
}

static bool read_skin(Collada *collada, const MeshUse *use, Deformation *deformation) {
    Rig *rig = collada->rig;
    ARRAY(PointWeight) weights = {0};
    deformation->joints =
        arena_alloc(&rig->arena, (size_t)use->mesh->mNumBones + 1, sizeof(RigJoint));
    bool ok = deformation->joints != NULL;
    for (unsigned i = 0; ok && i < use->mesh->mNumBones; i++) {
        const struct aiBone *bone = use->mesh->mBones[i];
        // assimp has already folded the bind shape matrix into this one.
        RigJoint joint = {.inverse_bind = rig_matrix(&bone->mOffsetMatrix)};
        if (!find_node(collada, &bone->mName, &joint.node) ||
            !isfinite(glms_mat4_det(joint.inverse_bind))) {
            rig_warn(rig, "a skin has a bone that is missing or invalid; drawing without it");
            continue;
        }
        for (unsigned k = 0; ok && k < bone->mNumWeights; k++) {
            const Influence influence = {(uint32_t)deformation->joint_count,
                                         bone->mWeights[k].mWeight};
            ok = ARRAY_PUSH(&weights, (PointWeight){bone->mWeights[k].mVertexId, influence});
        }
        deformation->joints[deformation->joint_count++] = joint;
    }
    if (ok && deformation->joint_count > 0) {
        deformation->joints[deformation->joint_count++] = (RigJoint){use->node, use->offset};
        ok = rig_set_weights(rig, deformation, weights.items, weights.count);
    }
    free(weights.items);
    return ok;
}

// Returns `to` minus `from`, which may be NULL for zeros.
static const vec3s *subtract(Rig *rig, const struct aiVector3D *to, const struct aiVector3D *from,
                             size_t count) {
    vec3s *offsets = arena_alloc(&rig->arena, count, sizeof *offsets);
    for (size_t i = 0; offsets && i < count; i++) {
        const struct aiVector3D base = from ? from[i] : (struct aiVector3D){0};
        offsets[i] = VEC3(to[i].x - base.x, to[i].y - base.y, to[i].z - base.z);
    }
    return offsets;
}

static bool read_morphs(Collada *collada, const struct aiMesh *mesh, Deformation *deformation) {
    Rig *rig = collada->rig;
    const size_t count = deformation->target_count = mesh->mNumAnimMeshes;
    deformation->targets = arena_alloc(&rig->arena, count, sizeof(MorphTarget));
    deformation->weights = arena_alloc(&rig->arena, count, sizeof(float));
    if (!deformation->targets || !deformation->weights) {
        return false;
    }
    const bool relative = mesh->mMethod == aiMorphingMethod_MORPH_RELATIVE;
    for (size_t i = 0; i < count; i++) {
        const struct aiAnimMesh *shape = mesh->mAnimMeshes[i];
        MorphTarget *target = &deformation->targets[i];
        // assimp turns a weight of 0 into 1, so the true weights are looked up below.
        deformation->weights[i] = shape->mWeight == 1 ? 0 : shape->mWeight;
        if (shape->mNumVertices != mesh->mNumVertices || !shape->mVertices) {
            rig_warn(rig, "a morph target does not fit its mesh; drawing without it");
            continue;
        }
        const bool turns = shape->mNormals && mesh->mNormals;
        target->positions =
            subtract(rig, shape->mVertices, relative ? NULL : mesh->mVertices, mesh->mNumVertices);
        target->normals = turns ? subtract(rig, shape->mNormals, relative ? NULL : mesh->mNormals,
                                           mesh->mNumVertices)
                                : NULL;
        if (!target->positions || (turns && !target->normals)) {
            return false;
        }
    }
    if (count > 0) {
        const Span morph =
            collada_find(collada->text, "morph", "source", collada_span(mesh->mName.data));
        collada_numbers(collada_first(morph, "float_array"), deformation->weights, count);
    }
    return true;
}

static bool add_deformation(Collada *collada, MeshUse *use) {
    if (use->mesh->mNumBones == 0 && use->mesh->mNumAnimMeshes == 0) {
        return true;
    }
    Deformation *deformation = arena_alloc(&collada->rig->arena, 1, sizeof *deformation);
    if (!deformation) {
        return false;
    }
    deformation->point_count = use->mesh->mNumVertices;
    use->deformation = deformation;
    return read_skin(collada, use, deformation) && read_morphs(collada, use->mesh, deformation);
}

static double seconds(const struct aiAnimation *animation, double ticks) {
    return ticks / (animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : 1);
}

// assimp samples the whole transform at once, so its three lists of keys have the same times.
static bool add_node_channels(Collada *collada, const struct aiAnimation *animation,
                              const struct aiNodeAnim *source, double start) {
    const size_t count = source->mNumPositionKeys;
    size_t node;
    if (!find_node(collada, &source->mNodeName, &node) || source->mNumRotationKeys != count ||
        source->mNumScalingKeys != count) {
        rig_warn(collada->rig, "an animation does not fit its node; skipping it");
        return true;
    }
    float *times = arena_alloc(&collada->rig->arena, count, 11 * sizeof *times);
    if (!times) {
        return false;
    }
    float *const lists[] = {times + count, times + 4 * count, times + 8 * count};
    for (size_t i = 0; i < count; i++) {
        const struct aiQuaternion q = source->mRotationKeys[i].mValue;
        const vec4s rotation = glms_vec4_normalize((vec4s){{q.x, q.y, q.z, q.w}});
        times[i] = (float)(seconds(animation, source->mPositionKeys[i].mTime) - start);
        memcpy(lists[TARGET_TRANSLATION] + 3 * i, &source->mPositionKeys[i].mValue, sizeof(vec3s));
        memcpy(lists[TARGET_ROTATION] + 4 * i, &rotation, sizeof rotation);
        memcpy(lists[TARGET_SCALE] + 3 * i, &source->mScalingKeys[i].mValue, sizeof(vec3s));
    }
    bool ok = true;
    for (ChannelTarget property = 0; ok && property < COUNT_OF(lists); property++) {
        const Channel channel = {node,
                                 property,
                                 CHANNEL_INTERPOLATION_LINEAR,
                                 count,
                                 property == TARGET_ROTATION ? 4 : 3,
                                 times,
                                 lists[property]};
        ok = rig_add_channel(collada->rig, channel, NULL);
    }
    return ok;
}

static bool add_morph_channel(Rig *rig, const struct aiAnimation *animation,
                              const struct aiMeshMorphAnim *source, const Deformation *morphs,
                              double start) {
    const size_t width = morphs->target_count;
    float *times = arena_alloc(&rig->arena, source->mNumKeys, (1 + width) * sizeof *times);
    if (!times) {
        return false;
    }
    float *values = times + source->mNumKeys;
    for (size_t i = 0; i < source->mNumKeys; i++) {
        const struct aiMeshMorphKey *key = &source->mKeys[i];
        times[i] = (float)(seconds(animation, key->mTime) - start);
        memcpy(values + i * width, morphs->weights, width * sizeof *values);
        for (unsigned k = 0; k < key->mNumValuesAndWeights; k++) {
            if (key->mValues[k] < width) {
                values[i * width + key->mValues[k]] = (float)key->mWeights[k];
            }
        }
    }
    const Channel channel = {
        0, TARGET_WEIGHTS, CHANNEL_INTERPOLATION_LINEAR, source->mNumKeys, width, times, values};
    return rig_add_channel(rig, channel, morphs);
}

static double first_time(const struct aiAnimation *animation) {
    double first = animation->mDuration;
    for (unsigned i = 0; i < animation->mNumChannels; i++) {
        const struct aiNodeAnim *channel = animation->mChannels[i];
        first = channel->mNumPositionKeys ? fmin(first, channel->mPositionKeys[0].mTime) : first;
    }
    for (unsigned i = 0; i < animation->mNumMorphMeshChannels; i++) {
        const struct aiMeshMorphAnim *channel = animation->mMorphMeshChannels[i];
        first = channel->mNumKeys ? fmin(first, channel->mKeys[0].mTime) : first;
    }
    return seconds(animation, first);
}

// An <animation_clip> has a span of its own. Other animations share one timeline, which begins at
// `start`.
static bool add_clip(Collada *collada, const struct aiAnimation *animation, double start) {
    Rig *rig = collada->rig;
    const Span name = collada_span(animation->mName.data);
    Span clip = collada_find(collada->text, "animation_clip", "name", name);
    clip = clip.start ? clip : collada_find(collada->text, "animation_clip", "id", name);
    const char *from = collada_attribute(clip, "start").start;
    const char *to = collada_attribute(clip, "end").start;
    start = from ? strtod(from, NULL) : clip.start ? first_time(animation) : start;
    const double stop = to && strtod(to, NULL) > start ? strtod(to, NULL)
                                                       : seconds(animation, animation->mDuration);
    bool ok = ARRAY_PUSH(&rig->clips, (Clip){animation->mName.data, fmax(stop - start, 0)});
    for (unsigned i = 0; ok && i < animation->mNumChannels; i++) {
        ok = add_node_channels(collada, animation, animation->mChannels[i], start);
    }
    for (unsigned i = 0; i < animation->mNumMorphMeshChannels; i++) {
        const struct aiMeshMorphAnim *channel = animation->mMorphMeshChannels[i];
        size_t node = NO_ITEM;
        find_node(collada, &channel->mName, &node);
        for (size_t k = 0; ok && k < rig->uses.count; k++) {
            const MeshUse *use = &rig->uses.items[k];
            ok = use->node != node || !use->deformation || use->deformation->target_count == 0 ||
                 add_morph_channel(rig, animation, channel, use->deformation, start);
        }
    }
    return ok;
}

static bool add_clips(Collada *collada) {
    const struct aiScene *scene = collada->scene;
    if (scene->mNumAnimations == 0 && collada_first(collada->text, "channel").start) {
        rig_warn(collada->rig, "only the animation of transforms and morph weights is read");
    } else if (scene->mNumAnimations > 0 && strstr(collada->text.start, "BEZIER")) {
        rig_warn(collada->rig, "Bezier keys are interpolated linearly; bake the animation");
    }
    double start = INFINITY;
    for (unsigned i = 0; i < scene->mNumAnimations; i++) {
        start = fmin(start, first_time(scene->mAnimations[i]));
    }
    bool ok = true;
    for (unsigned i = 0; ok && i < scene->mNumAnimations; i++) {
        ok = add_clip(collada, scene->mAnimations[i], start);
    }
    return ok;
}

static float number_in(Span element, const char *tag) {
    float number = 0;
    collada_numbers(collada_first(element, tag), &number, 1);
    return number;
}

// assimp cannot report an orthographic camera, or one with only a vertical angle. So its values
// serve only if the <camera> was not found.
static ModelCamera lens_of(const struct aiCamera *camera, Span element, float meters) {
    ModelCamera lens = {
        camera->mName.data, .orthographic = collada_first(element, "orthographic").start,
        .aspect = element.start ? number_in(element, "aspect_ratio") : camera->mAspect,
        .near = camera->mClipPlaneNear * meters, .far = camera->mClipPlaneFar * meters};
    const float x_angle =
        element.start ? glm_rad(number_in(element, "xfov")) : camera->mHorizontalFOV;
    const float x = lens.orthographic ? number_in(element, "xmag") * meters : tanf(x_angle / 2);
    const float y = lens.orthographic ? number_in(element, "ymag") * meters
                                      : tanf(glm_rad(number_in(element, "yfov")) / 2);
    lens.aspect = x > 0 && y > 0 ? x / y : lens.aspect;
    lens.half_height = y > 0 ? y : lens.aspect > 0 ? x / lens.aspect : x;
    return lens;
}

// A camera has the name of its node. The nodes of the scene are in the order of the text.
static bool add_cameras(Collada *collada, const struct aiScene *named) {
    Rig *rig = collada->rig;
    bool *taken = arena_alloc(&rig->arena, named->mNumCameras, sizeof *taken);
    size_t instance_count = 0;
    for (Span rest = collada->text;
         named->mNumCameras && collada_next(&rest, "instance_camera").start;) {
        instance_count++;
    }
    Span rest = instance_count == named->mNumCameras ? collada->text : (Span){0};
    const float meters = glms_vec4_norm(rig->nodes.items[1].world.col[0]);
    bool ok = taken != NULL;
    for (size_t node = 0; ok && node < rig->nodes.count; node++) {
        unsigned i = 0;
        while (i < named->mNumCameras && (taken[i] || strcmp(named->mCameras[i]->mName.data,
                                                             rig->nodes.items[node].name) != 0)) {
            i++;
        }
        if (i < named->mNumCameras) {
            const Span id = collada_attribute(collada_next(&rest, "instance_camera"), "url");
            ModelCamera lens = lens_of(named->mCameras[i],
                                       collada_find(collada->text, "camera", "id", id), meters);
            lens.node = node;
            taken[i] = true;
            ok = rig_add_camera(rig, lens, glms_mat4_identity());
        }
    }
    return ok;
}

bool collada_build_rig(Rig *rig, const struct aiScene *named, const struct aiScene *by_id,
                       const char *text) {
    Collada collada = {rig, by_id, collada_span(text)};
    bool ok =
        rig_add_tree(rig, named, glms_mat4_identity()) && index_nodes(&collada, by_id->mRootNode);
    for (size_t i = 0; ok && i < rig->uses.count; i++) {
        ok = add_deformation(&collada, &rig->uses.items[i]);
    }
    ok = ok && add_clips(&collada) && add_cameras(&collada, named);
    hash_map_free(&collada.nodes);
    return ok;
}
