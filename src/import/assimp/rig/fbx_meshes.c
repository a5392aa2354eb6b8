// Matches assimp's meshes to the file's geometries, to give each use its material and deformation.
// assimp makes a mesh for each material slot of a geometry, in order of first use, with a vertex
// for each corner of that slot's polygons.
#include "import/assimp/rig/fbx.h"

#include <string.h>

typedef struct {
    const FbxModel *model;
    const FbxObject *geometry;
    MeshUse *uses;
    size_t count;
    FbxArray slots;    // the material slot of each polygon, or one for all
    double *use_slots; // the slot of each use
} Instance;

// Leaves `use_slots` NULL if assimp's meshes are not those of one geometry.
static bool find_slots(Rig *rig, Instance *instance) {
    double *found = arena_alloc(&rig->arena, instance->count + 1, sizeof *found);
    if (!found || !fbx_array(fbx_child(instance->geometry->element, "LayerElementMaterial"),
                             "Materials", &rig->arena, &instance->slots)) {
        return false;
    }
    size_t count = 0;
    for (size_t i = 0; i < instance->slots.count && count < instance->count; i++) {
        size_t at = 0;
        while (at < count && found[at] != instance->slots.items[i]) {
            at++;
        }
        found[at] = instance->slots.items[i];
        count += at == count;
    }
    instance->use_slots = count == instance->count || instance->count == 1 ? found : NULL;
    return true;
}

static FbxObject *material_of(const Instance *instance, size_t use) {
    size_t slot = 0;
    FOR_EACH_SOURCE(link, instance->model->object, "Material") {
        if ((double)slot++ == instance->use_slots[use]) {
            return link->source;
        }
    }
    return NULL;
}

static bool has_name(const struct aiMaterial *material, const char *name) {
    for (unsigned i = 0; i < material->mNumProperties; i++) {
        const struct aiMaterialProperty *property = material->mProperties[i];
        if (strcmp(property->mKey.data, "?mat.name") == 0) {
            return strcmp(property->mData + sizeof(uint32_t), name) == 0;
        }
    }
    return !name[0];
}

// assimp gives a mesh the materials of the first node that uses it. It appends the materials that
// no mesh has in the order of their ids, which tells apart those that have the same name.
static bool identify_materials(Fbx *fbx, const Instance *instances) {
    const struct aiScene *scene = fbx->scene;
    bool *seen = arena_alloc(&fbx->rig->arena, scene->mNumMeshes, sizeof *seen);
    if (!seen) {
        return false;
    }
    for (const Instance *at = instances; at < instances + fbx->models.count; at++) {
        for (size_t i = 0; at->use_slots && at->slots.count > 0 && i < at->count; i++) {
            FbxObject *material = material_of(at, i);
            if (material && !seen[at->model->source->mMeshes[i]]) {
                material->material = at->uses[i].material + 1;
            }
            seen[at->model->source->mMeshes[i]] = true;
        }
    }
    unsigned first_spare = 0;
    for (unsigned i = 0; i < scene->mNumMeshes; i++) {
        const unsigned index = scene->mMeshes[i]->mMaterialIndex;
        first_spare = index < first_spare ? first_spare : index + 1;
    }
    for (unsigned index = first_spare; index < scene->mNumMaterials; index++) {
        FbxObject *best = NULL;
        for (size_t i = 0; i < fbx->document->count; i++) {
            FbxObject *object = &fbx->document->objects[i];
            if (!object->material && strcmp(object->kind, "Material") == 0 &&
                has_name(scene->mMaterials[index], object->name) &&
                (!best || (uint64_t)object->id < (uint64_t)best->id)) {
                best = object;
            }
        }
        if (best) {
            best->material = index + 1;
        }
    }
    return true;
}

// Finds the control point of each vertex of a use. Returns false if they do not correspond.
static bool find_points(const Instance *instance, size_t use, FbxArray corners, size_t point_count,
                        uint32_t *points) {
    const size_t vertex_count = instance->uses[use].mesh->mNumVertices;
    size_t count = 0;
    for (size_t i = 0, polygon = 0; i < corners.count; i++) {
        // The last corner of a polygon is stored as its one's complement.
        const double corner = corners.items[i];
        const double point = corner < 0 ? -corner - 1 : corner;
        const double slot = polygon < instance->slots.count ? instance->slots.items[polygon] : 0;
        polygon += corner < 0;
        if (instance->count > 1 && slot != instance->use_slots[use]) {
            continue;
        }
        if (count == vertex_count || !(point >= 0 && point < (double)point_count)) {
            return false;
        }
        points[count++] = (uint32_t)point;
    }
    return count == vertex_count;
}

static bool add_deformation(Fbx *fbx, const Instance *instance) {
    Arena *arena = &fbx->rig->arena;
    const Deformation *deformation;
    FbxArray corners = {0};
    if (!fbx_read_deformation(fbx, instance->model, instance->geometry, &deformation) ||
        (deformation &&
         !fbx_array(instance->geometry->element, "PolygonVertexIndex", arena, &corners))) {
        return false;
    }
    for (size_t i = 0; deformation && i < instance->count; i++) {
        MeshUse *use = &instance->uses[i];
        uint32_t *points = arena_alloc(arena, use->mesh->mNumVertices, sizeof *points);
        if (!points) {
            return false;
        }
        if (instance->use_slots &&
            find_points(instance, i, corners, deformation->point_count, points)) {
            use->deformation = deformation;
            use->points = points;
        } else {
            rig_warn(fbx->rig, "a skin or blend shape does not fit its mesh; drawing without it");
        }
    }
    return true;
}

static bool visibility_has_curve(const FbxModel *model) {
    for (const FbxLink *link = model->object->sources; link; link = link->next) {
        if (strcmp(link->property, "Visibility") == 0 && link->source->sources) {
            return true;
        }
    }
    return model->inherits_visibility && visibility_has_curve(model->parent);
}

// A mesh whose visibility is animated hangs from a node that shrinks to nothing while it is hidden.
static bool set_visibility(Fbx *fbx, const Instance *instance) {
    const FbxModel *model = instance->model;
    const bool never = model->excluded || model->object->in_hidden_layer;
    const bool blinks = !never && visibility_has_curve(model);
    const bool visible = fbx_model_is_visible(model, 0);
    // Exporters that keep one flag write it to both Show and Visibility, and animate only the
    // second.
    const bool shown = fbx_number(model->object, "Show", 1) != 0 || (blinks && !visible);
    if (blinks &&
        !fbx_add_driven_node(fbx, "", model->node, (FbxDrive){DRIVE_VISIBILITY, .model = model})) {
        return false;
    }
    for (MeshUse *use = instance->uses; use < instance->uses + instance->count; use++) {
        const bool skinned = use->deformation && use->deformation->joint_count > 0;
        use->node = blinks ? fbx->rig->nodes.count - 1 : use->node;
        use->hidden = never || !shown || (!visible && (!blinks || skinned));
    }
    return true;
}

bool fbx_add_meshes(Fbx *fbx) {
    Rig *rig = fbx->rig;
    Instance *instances = arena_alloc(&rig->arena, fbx->models.count, sizeof *instances);
    bool ok = instances != NULL;
    for (size_t i = 0; ok && i < fbx->models.count; i++) {
        ok = rig_add_meshes(rig, fbx->scene, fbx->models.items[i]->source,
                            fbx->models.items[i]->node);
    }
    for (size_t i = 0, first = 0; ok && i < fbx->models.count; i++) {
        const FbxModel *model = fbx->models.items[i];
        if (model->source->mNumMeshes > 0) {
            instances[i] = (Instance){model, fbx_source(model->object, "Geometry", "Mesh"),
                                      &rig->uses.items[first], model->source->mNumMeshes};
            first += instances[i].count;
            ok = !instances[i].geometry || find_slots(rig, &instances[i]);
        }
    }
    ok = ok && identify_materials(fbx, instances);
    for (const Instance *at = instances; ok && at < instances + fbx->models.count; at++) {
        for (size_t i = 0; i < at->count; i++) {
            const FbxObject *material = at->use_slots ? material_of(at, i) : NULL;
            at->uses[i].offset = at->model->geometric;
            if (material && material->material) {
                at->uses[i].material = material->material - 1;
            }
        }
        ok = at->count == 0 ||
             ((!at->geometry || add_deformation(fbx, at)) && set_visibility(fbx, at));
    }
    return ok;
}
