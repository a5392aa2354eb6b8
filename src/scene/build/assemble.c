#include "scene/build/assemble.h"

#include "asset/mesh/clusters.h"
#include "base/hash_map.h"
#include "import/import.h"
#include "scene/build/missing_uvs.h"
#include "scene/build/shapes.h"
#include "scene/keys/adjustment.h"

enum { MAX_DEFORMED_VERTICES = 20000000 };

// Equal materials are made only once, so that their objects can be drawn instanced.
typedef struct {
    Scene *scene;
    ShapeIndices shapes;
    HashMap models, materials;
    size_t deformed_vertices;
    Error *error;
} Assembly;

// Textures are not loaded yet, so they are told apart by address.
static Hash hash_values(Hash key, const Material *material) {
    key = HASH_VALUE(hash_text(key, material->name), material->surface);
    return hash_bytes(key, material->maps, sizeof material->maps);
}

// Materials that start alike may change differently, so an animated one is not shared.
static Hash material_identity(const Material *material, const MaterialSpec *animator) {
    Hash key = hash_values(0, material);
    for (; animator; animator = animator->base ? animator->base->spec : NULL) {
        key = hash_text(key, animator->record.path);
        key = animator->base ? hash_values(key, &animator->base->material) : key;
    }
    return key;
}

static bool add_material(Assembly *assembly, const Material *material, const MaterialSpec *spec,
                         size_t *index) {
    Scene *scene = assembly->scene;
    const Hash key = material_identity(material, spec);
    if (hash_map_find(&assembly->materials, key, index)) {
        return true;
    }
    *index = scene->materials.count;
    return (ARRAY_PUSH(&scene->materials, (SceneMaterial){*material, spec}) &&
            hash_map_add(&assembly->materials, key, *index)) ||
           FAIL_MEMORY(assembly->error);
}

// Where a drawable's material comes from.
typedef struct {
    const Material *own;
    const MaterialSpec *spec; // Replaces `own`, unless it is NULL.
    const bool *adjusted;     // Whether each entry of the object's "adjust" applies. May be NULL.
} MaterialChoice;

static bool make_material(Assembly *assembly, const ObjectSpec *object, MaterialChoice choice,
                          Material *material, const MaterialSpec **animator) {
    TextureSet *textures = &assembly->scene->assets->textures;
    *material = *choice.own;
    *animator = choice.spec && material_is_animated(choice.spec) ? choice.spec : NULL;
    bool ok = !choice.spec || material_from_spec(choice.spec, textures, material, assembly->error);
    for (size_t i = 0; ok && choice.adjusted && i < object->adjust.count; i++) {
        ok = !choice.adjusted[i] ||
             adjustment_apply(object->adjust.items[i].material, textures, &assembly->scene->arena,
                              material, animator, assembly->error);
    }
    return ok;
}

static bool add_drawable(Assembly *assembly, size_t node, Mesh *mesh, MaterialChoice choice) {
    Scene *scene = assembly->scene;
    Material material;
    const MaterialSpec *animator = NULL;
    Drawable drawable = {.mesh = mesh, .node = node};
    if (!make_material(assembly, scene->nodes.items[node].spec, choice, &material, &animator) ||
        !add_material(assembly, &material, animator, &drawable.material)) {
        return false;
    }
    const bool needs_tangents = material_tangent_map(&material) ||
                                (animator && GIVEN(animator, surface.factors.anisotropy_strength));
    if (needs_tangents && !mesh_add_tangents(mesh, assembly->error)) {
        return false;
    }
    return (mesh_build_clusters(mesh) && ARRAY_PUSH(&scene->drawables, drawable)) ||
           FAIL_MEMORY(assembly->error);
}

static bool add_shape(Assembly *assembly, size_t node, const ObjectSpec *object) {
    const Scene *scene = assembly->scene;
    const size_t index = assembly->shapes.items[scene->nodes.items[node].id - 1];
    const Material plain = material_default();
    return add_drawable(assembly, node, scene->shapes.items[index],
                        (MaterialChoice){&plain, object->material});
}

// Binds the last drawable to its model's node, and repeats it for each of the node's instances.
static bool bind_drawable(Assembly *assembly, const ModelInstance *model_instance, const Part *part,
                          size_t node) {
    Scene *scene = assembly->scene;
    const ModelNode *model_node = &model_instance->hierarchy->nodes[node];
    const size_t count = model_node->instances ? model_node->instance_count : 1;
    Drawable drawable = scene->drawables.items[--scene->drawables.count];
    if (scene->drawables.count + count > MAX_DRAWABLES) {
        return FAIL_KEY(model_instance->object, "model", assembly->error,
                        "takes the scene over the limit of %d parts", MAX_DRAWABLES);
    }
    const bool deforms = model_instance_deforms(model_instance, part, node);
    PartBinding *binding = arena_alloc(&scene->arena, 1, sizeof *binding);
    if (!binding || !ARRAY_RESERVE(&scene->drawables, count) ||
        (deforms && !ARRAY_PUSH(&scene->deformed, binding))) {
        return FAIL_MEMORY(assembly->error);
    }
    *binding =
        (PartBinding){model_instance, part, node, deforms ? scene->deformed.count - 1 : NO_ITEM,
                      model_instance_animates(model_instance, part, node)};
    assembly->deformed_vertices += deforms ? part->mesh.vertex_count : 0;
    if (assembly->deformed_vertices > MAX_DEFORMED_VERTICES) {
        return FAIL_KEY(model_instance->object, "model", assembly->error,
                        "takes the scene over the limit of %d skinned or morphed vertices",
                        MAX_DEFORMED_VERTICES);
    }
    drawable.binding = binding;
    for (size_t i = 0; i < count; i++) {
        drawable.instance = model_node->instances ? &model_node->instances[i] : NULL;
        scene->drawables.items[scene->drawables.count++] = drawable;
    }
    return true;
}

static bool add_placement(Assembly *assembly, size_t node, PartPlacement placement,
                          const MaterialSpec *spec, const bool *adjusted) {
    const Model *model = assembly->scene->nodes.items[node].model;
    const ModelInstance *model_instance = assembly->scene->nodes.items[node].model_instance;
    if (model_instance && !model_instance->shown[placement.node]) {
        return true;
    }
    Part *part = &model->parts.items[placement.part];
    const bool varies = model_instance && model_instance->variant != NO_ITEM && part->variants;
    const size_t material = varies ? part->variants[model_instance->variant] : part->material;
    const MaterialChoice choice = {&model->materials.items[material], spec, adjusted};
    return add_drawable(assembly, node, &part->mesh, choice) &&
           (!model_instance || bind_drawable(assembly, model_instance, part, placement.node));
}

static bool add_parts(Assembly *assembly, size_t node, const ObjectSpec *object,
                      const Model *model) {
    const Source *source = &assembly->scene->source;
    const PartRule **rules = calloc(model_placement_count(model) + 1, sizeof *rules);
    const ModelInstance *model_instance = assembly->scene->nodes.items[node].model_instance;
    bool *adjusted =
        calloc(model_placement_count(model) * object->adjust.count + 1, sizeof *adjusted);
    bool ok =
        ((rules && adjusted) || FAIL_MEMORY(assembly->error)) &&
        part_rules_match(&object->adjust, model, model_instance ? model_instance->variant : NO_ITEM,
                         source, adjusted, assembly->error) &&
        part_rules_apply(&object->parts, model, source, rules, assembly->error) &&
        part_rules_apply(&object->omit, model, source, rules, assembly->error);
    for (size_t i = 0; ok && i < model_placement_count(model); i++) {
        if (!rules[i] || rules[i]->material) {
            ok = add_placement(assembly, node, model_placement(model, i),
                               rules[i] ? rules[i]->material : object->material,
                               adjusted + i * object->adjust.count);
        }
    }
    free(rules);
    free(adjusted);
    return ok;
}

// The object's choices are checked even if its model has no hierarchy, and so needs no instance.
static bool add_model_instance(Assembly *assembly, Node *node) {
    Scene *scene = assembly->scene;
    ModelInstance model_instance;
    const bool plays_by_default = scene->source.text.size == 0 || GIVEN(&scene->spec, animation);
    if (!model_instance_create(&model_instance, node->spec, node->model, plays_by_default,
                               &scene->arena, assembly->error)) {
        return false;
    }
    if (!node->model->hierarchy.scenes) {
        return true;
    }
    model_instance.index = scene->model_instances.count;
    ModelInstance *kept = arena_alloc(&scene->arena, 1, sizeof *kept);
    if (!kept || !ARRAY_PUSH(&scene->model_instances, kept)) {
        return FAIL_MEMORY(assembly->error);
    }
    *kept = model_instance;
    node->model_instance = kept;
    return true;
}

typedef struct {
    const char *path;
    Scene *scene;
} ModelFile;

static bool load_model_file(void *item, const void *context, Error *error) {
    const ModelFile *file = context;
    return model_load(item, file->path, &file->scene->assets->textures, &file->scene->warnings,
                      error);
}

static void destroy_model(void *item) {
    model_destroy(item);
}

static bool add_model(Assembly *assembly, size_t node, const ObjectSpec *object) {
    static const AssetType type = {sizeof(Model), load_model_file, destroy_model, .is_model = true};
    Scene *scene = assembly->scene;
    const Hash key = hash_text(0, object->model);
    const Model *model = asset_store_find_supplied(scene->assets, object->model);
    if (!model) {
        model = asset_store_get(scene->assets, &type, key, &(ModelFile){object->model, scene},
                                &scene->warnings, assembly->error);
    }
    if (!model) {
        if (scene->source.text.size > 0) {
            record_locate_error(&object->record, "model", assembly->error);
        }
        return false;
    }
    size_t index = scene->models.count;
    if (!hash_map_find(&assembly->models, key, &index) &&
        !(ARRAY_PUSH(&scene->models, model) && hash_map_add(&assembly->models, key, index))) {
        return FAIL_MEMORY(assembly->error);
    }
    scene->nodes.items[node].model = model;
    return add_model_instance(assembly, &scene->nodes.items[node]) &&
           add_parts(assembly, node, object, model);
}

// The nodes and drawables from these indices on are the object's first copy. Adds the other copies.
static bool add_copies(Assembly *assembly, size_t first_node, size_t first_drawable) {
    Scene *scene = assembly->scene;
    const ObjectSpec *object = scene->nodes.items[first_node].spec;
    const size_t count = copies_count(object);
    const size_t nodes = scene->nodes.count - first_node;
    const size_t drawables = scene->drawables.count - first_drawable;
    if (first_drawable + count * drawables > MAX_DRAWABLES) {
        return FAIL_KEY(object, "", assembly->error,
                        "%zu copies of %zu parts take the scene over the limit of %d parts", count,
                        drawables, MAX_DRAWABLES);
    }
    const Copy *copies;
    if (!copies_place(object, scene_up(scene), &scene->arena, &copies, assembly->error)) {
        return false;
    }
    if (!ARRAY_RESERVE(&scene->nodes, (count - 1) * nodes) ||
        !ARRAY_RESERVE(&scene->drawables, (count - 1) * drawables)) {
        return FAIL_MEMORY(assembly->error);
    }
    scene->nodes.items[first_node].copy = copies;
    for (size_t copy = 1; copy < count; copy++) {
        for (size_t i = 0; i < nodes; i++) {
            Node node = scene->nodes.items[first_node + i];
            node.is_repeat = true;
            node.copy = i == 0 ? &copies[copy] : node.copy;
            node.parent += i == 0 ? 0 : copy * nodes;
            scene->nodes.items[scene->nodes.count++] = node;
        }
        for (size_t i = 0; i < drawables; i++) {
            Drawable drawable = scene->drawables.items[first_drawable + i];
            drawable.node += copy * nodes;
            scene->drawables.items[scene->drawables.count++] = drawable;
        }
    }
    return true;
}

static bool add_objects(Assembly *assembly, const ObjectSpec *objects, size_t count,
                        size_t parent) {
    Scene *scene = assembly->scene;
    for (size_t i = 0; i < count; i++) {
        const ObjectSpec *object = &objects[i];
        const size_t node = scene->nodes.count;
        const size_t drawable = scene->drawables.count;
        const Node inherited =
            parent == NO_NODE ? (Node){.is_obstacle = true} : scene->nodes.items[parent];
        const Node added = {object, parent, .id = (uint32_t)++scene->object_count,
                            .changes = inherited.changes || object->record.tracks || object->spin ||
                                       object->orbit || object->bounce,
                            .is_obstacle =
                                GIVEN(object, obstacle) ? object->obstacle : inherited.is_obstacle};
        if (!ARRAY_PUSH(&scene->nodes, added)) {
            return FAIL_MEMORY(assembly->error);
        }
        if ((GIVEN(object, shape.kind) && !add_shape(assembly, node, object)) ||
            (object->model && !add_model(assembly, node, object)) ||
            !add_objects(assembly, object->children.items, object->children.count, node) ||
            !add_copies(assembly, node, drawable)) {
            return false;
        }
    }
    return true;
}

// A model requests the textures of all its parts, including those that the scene does not draw.
static void withdraw_unused_textures(Scene *scene) {
    texture_set_withdraw(&scene->assets->textures);
    for (size_t i = 0; i < scene->materials.count; i++) {
        for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
            texture_set_keep(&scene->assets->textures,
                             scene->materials.items[i].material.maps[slot].texture,
                             map_infos[slot].channels);
        }
    }
}

bool scene_assemble(Scene *scene, Error *error) {
    Assembly assembly = {.scene = scene, .error = error};
    const SceneSpec *spec = &scene->spec;
    bool ok = copies_check_total(spec->objects.items, spec->objects.count, error) &&
              shapes_build(scene, &assembly.shapes, error) &&
              add_objects(&assembly, spec->objects.items, spec->objects.count, NO_NODE);
    withdraw_unused_textures(scene);
    ok = ok && sky_request(scene->spec.sky, &scene->assets->textures, scene->sky, error) &&
         texture_set_load(&scene->assets->textures, &scene->warnings, error) &&
         sky_check(scene->spec.sky, scene->sky, error) &&
         (missing_uvs_warn(scene) || FAIL_MEMORY(error));
    free(assembly.shapes.items);
    hash_map_free(&assembly.models);
    hash_map_free(&assembly.materials);
    return ok;
}
