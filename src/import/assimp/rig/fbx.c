#include "import/assimp/rig/fbx.h"

#include <string.h>

static bool add_model(Fbx *fbx, FbxObject *object, const struct aiNode *source,
                      const FbxModel *parent, FbxModel **result) {
    FbxModel *model = *result = arena_alloc(&fbx->rig->arena, 1, sizeof *model);
    if (!model || !ARRAY_PUSH(&fbx->models, model)) {
        return false;
    }
    fbx_model_init(model, object, parent);
    object->model = object->model ? object->model : model;
    model->source = source;
    size_t above = parent ? parent->node : 0;
    if (model->inheritance != INHERIT_NORMALLY) {
        if (!fbx_add_driven_node(fbx, "", above, (FbxDrive){DRIVE_COMPENSATION, .model = model})) {
            return false;
        }
        above = fbx->rig->nodes.count - 1;
    }
    model->node = fbx->rig->nodes.count;
    return fbx_add_driven_node(fbx, source->mName.data, above,
                               (FbxDrive){DRIVE_LOCAL, .model = model});
}

// assimp keeps a node's children in the order of their connections, but leaves out some kinds, such
// as IK effectors. Returns the link of `child`, which is at or after `link`.
static const FbxLink *link_of(const FbxLink *link, const struct aiNode *child) {
    const FbxLink *first = fbx_link(link, "Model");
    for (link = first; link; link = fbx_link(link->next, "Model")) {
        if (strcmp(link->source->name, child->mName.data) == 0) {
            return link;
        }
    }
    return first;
}

static bool add_children(Fbx *fbx, const FbxObject *object, const struct aiNode *source,
                         const FbxModel *parent) {
    const bool has_levels = strcmp(object->subclass, "LodGroup") == 0 ||
                            fbx_source(object, "NodeAttribute", "LodGroup");
    const FbxLink *link = object->sources;
    for (unsigned i = 0; i < source->mNumChildren; i++, link = link->next) {
        link = link_of(link, source->mChildren[i]);
        if (!link) {
            rig_warn(fbx->rig, "some nodes are not connected properly; drawing without them");
            return true;
        }
        FbxModel *model;
        if (!add_model(fbx, link->source, source->mChildren[i], parent, &model)) {
            return false;
        }
        model->excluded = (has_levels && i > 0) || (parent && parent->excluded);
        if (!add_children(fbx, link->source, source->mChildren[i], model)) {
            return false;
        }
    }
    return true;
}

static void warn_of_unread(Rig *rig, const FbxObject *object) {
    static const char *const UNREAD[][3] = {
        {"Constraint", "", "constraints are not read; bake them into the animation"},
        {"Deformer", "VertexCacheDeformer", "vertex caches are not read"},
        {"Geometry", "Nurbs", "NURBS are not read; convert them to polygons"},
        {"Geometry", "TrimNurbs", "NURBS are not read; convert them to polygons"},
        {"Geometry", "Patch", "patches are not read; convert them to polygons"},
    };
    for (size_t i = 0; i < COUNT_OF(UNREAD); i++) {
        if (strcmp(object->kind, UNREAD[i][0]) == 0 &&
            strncmp(object->subclass, UNREAD[i][1], strlen(UNREAD[i][1])) == 0) {
            rig_warn(rig, UNREAD[i][2]);
        }
    }
}

bool fbx_build_rig(Rig *rig, FbxDocument *document, const struct aiScene *scene, mat4s axes) {
    for (size_t i = 0; i < document->count; i++) {
        const FbxObject *object = &document->objects[i];
        warn_of_unread(rig, object);
        if (strcmp(object->subclass, "DisplayLayer") == 0 && fbx_number(object, "Show", 1) == 0) {
            FOR_EACH_SOURCE(link, object, "Model") {
                link->source->in_hidden_layer = true;
            }
        }
    }
    Fbx fbx = {rig, document, scene};
    const bool ok = rig_add_node(rig, "", NO_ITEM, axes) &&
                    add_children(&fbx, &document->scene, scene->mRootNode, NULL) &&
                    fbx_add_meshes(&fbx) && fbx_add_cameras(&fbx) && fbx_add_takes(&fbx);
    free(fbx.models.items);
    free(fbx.drives.items);
    free(fbx.morphs.items);
    return ok;
}
