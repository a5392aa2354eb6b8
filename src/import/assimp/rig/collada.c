#include "import/assimp/rig/collada.h"

#include <string.h>

bool collada_needs_ids(const char *text) {
    return !text[0] || strstr(text, "<channel") || strstr(text, "<controller");
}

bool collada_find_node(const Collada *collada, const struct aiString *id, size_t *node) {
    return hash_map_find(&collada->nodes, hash_text(0, id->data), node);
}

// Visits the nodes in the order of rig_add_tree, and swaps their meshes for those that go by ids.
static bool index_nodes(Collada *collada, const struct aiNode *source) {
    size_t node;
    const size_t index = ++collada->node_count;
    if (index >= collada->rig->nodes.count) {
        return true; // collada_replace_morphs added this node
    }
    bool ok = collada_find_node(collada, &source->mName, &node) ||
              hash_map_add(&collada->nodes, hash_text(0, source->mName.data), index);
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
        if (!collada_find_node(collada, &bone->mName, &joint.node) ||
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

static bool add_deformation(Collada *collada, MeshUse *use) {
    const Span morph =
        collada_find(collada->controllers, "morph", "source", collada_span(use->mesh->mName.data));
    if (use->mesh->mNumBones == 0 && !morph.start) {
        return true;
    }
    Deformation *deformation = arena_alloc(&collada->rig->arena, 1, sizeof *deformation);
    if (!deformation) {
        return false;
    }
    deformation->point_count = use->mesh->mNumVertices;
    use->deformation = deformation;
    return read_skin(collada, use, deformation) &&
           (!morph.start || collada_read_morph(collada, use, morph, deformation));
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
    Collada collada = {rig, by_id, collada_span(text),
                       collada_first(collada_span(text), "library_controllers")};
    bool ok =
        rig_add_tree(rig, named, glms_mat4_identity()) && index_nodes(&collada, by_id->mRootNode);
    for (size_t i = 0; ok && i < rig->uses.count; i++) {
        ok = add_deformation(&collada, &rig->uses.items[i]);
    }
    ok = ok && collada_add_clips(&collada) && add_cameras(&collada, named);
    hash_map_free(&collada.nodes);
    free(collada.weight_channels.items);
    return ok;
}
