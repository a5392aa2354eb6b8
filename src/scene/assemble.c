#include "scene/assemble.h"

#include "base/hash_map.h"

// Equal shapes, models and materials are made once, which is what lets them be drawn instanced.
typedef struct {
    Scene *scene;
    HashMap shapes, models, materials;
    Error *error;
} Assembly;

static bool is_animated(const MaterialSpec *spec) {
    bool animated = spec && spec->record.tracks;
    for (int slot = 0; spec && slot < MAP_COUNT; slot++) {
        animated |= spec->maps[slot] && spec->maps[slot]->record.tracks;
    }
    return animated;
}

// Textures are not loaded yet, so they are told apart by address.
static Hash material_identity(const Material *material, const MaterialSpec *spec) {
    Hash key = HASH_VALUE(hash_text(0, material->name), material->surface);
    key = hash_bytes(key, material->maps, sizeof material->maps);
    if (is_animated(spec)) {
        // A use of a named material that changes nothing has no key but "extends".
        key = spec->record.given == 1 ? key : hash_text(key, spec->record.path);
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

// `own` is the material to use if the object names none.
static bool add_piece(Assembly *assembly, size_t node, Mesh *mesh, const Material *own) {
    Scene *scene = assembly->scene;
    const MaterialSpec *spec = scene->nodes.items[node].spec->material;
    Material material = *own;
    Piece piece = {.mesh = mesh, .node = node};
    if ((spec && !material_from_spec(spec, &scene->textures, &material, assembly->error)) ||
        !add_material(assembly, &material, spec, &piece.material) ||
        (material.maps[MAP_NORMAL].texture && !mesh_add_tangents(mesh, assembly->error))) {
        return false;
    }
    return ARRAY_PUSH(&scene->pieces, piece) || FAIL_MEMORY(assembly->error);
}

static bool add_shape(Assembly *assembly, size_t node, const ObjectSpec *object) {
    Scene *scene = assembly->scene;
    Shape shape = object->shape;
    if (shape.kind == SHAPE_PLANE) {
        shape.size = VEC3(object->plane_size.x, 0, object->plane_size.y);
    }
    if (!GIVEN(object, shape.tube_radius)) {
        shape.tube_radius = shape.radius / 3;
    }
    const Hash key = HASH_VALUE(0, shape);
    size_t index = scene->shapes.count;
    if (!hash_map_find(&assembly->shapes, key, &index)) {
        Mesh *mesh = arena_alloc(&scene->arena, 1, sizeof *mesh);
        if (!mesh || !ARRAY_PUSH(&scene->shapes, mesh) ||
            !hash_map_add(&assembly->shapes, key, index)) {
            return FAIL_MEMORY(assembly->error);
        }
        if (!shape_build(&shape, mesh, assembly->error)) {
            return false;
        }
    }
    const Material plain = material_default();
    return add_piece(assembly, node, scene->shapes.items[index], &plain);
}

static bool add_model(Assembly *assembly, size_t node, const ObjectSpec *object) {
    Scene *scene = assembly->scene;
    const Hash key = hash_text(0, object->model);
    size_t index = scene->models.count;
    if (!hash_map_find(&assembly->models, key, &index)) {
        Model *model = arena_alloc(&scene->arena, 1, sizeof *model);
        if (!model || !ARRAY_PUSH(&scene->models, model) ||
            !hash_map_add(&assembly->models, key, index)) {
            return FAIL_MEMORY(assembly->error);
        }
        if (!model_load(model, object->model, &scene->textures, &scene->warnings,
                        assembly->error)) {
            if (scene->source.text.size > 0) {
                record_blame(&object->record, "model", assembly->error);
            }
            return false;
        }
    }
    const Model *model = scene->models.items[index];
    for (size_t i = 0; i < model->parts.count; i++) {
        Part *part = &model->parts.items[i];
        if (!add_piece(assembly, node, &part->mesh, &model->materials.items[part->material])) {
            return false;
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
        const bool changes = object->record.tracks || object->spin || object->orbit ||
                             (parent != NO_NODE && scene->nodes.items[parent].changes);
        if (!ARRAY_PUSH(&scene->nodes, (Node){object, parent, changes})) {
            return FAIL_MEMORY(assembly->error);
        }
        if ((GIVEN(object, shape.kind) && !add_shape(assembly, node, object)) ||
            (object->model && !add_model(assembly, node, object)) ||
            !add_objects(assembly, object->children.items, object->children.count, node)) {
            return false;
        }
    }
    return true;
}

static bool warn_of_missing_uvs(Scene *scene) {
    size_t warned = NO_NODE;
    for (size_t i = 0; i < scene->pieces.count; i++) {
        const Piece *piece = &scene->pieces.items[i];
        const Material *material = &scene->materials.items[piece->material].material;
        bool mapped = false;
        for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
            mapped |= material_texture(material, slot) != NULL;
        }
        if (mapped && !piece->mesh->uvs && piece->node != warned) {
            warned = piece->node;
            if (!strings_add(&scene->warnings.lines,
                             "%s: has no texture coordinates, so maps are left off",
                             scene->nodes.items[warned].spec->model)) {
                return false;
            }
        }
    }
    return true;
}

bool scene_assemble(Scene *scene, Error *error) {
    Assembly assembly = {.scene = scene, .error = error};
    const bool ok =
        add_objects(&assembly, scene->spec.objects.items, scene->spec.objects.count, NO_NODE) &&
        sky_request(scene->spec.sky, &scene->textures, scene->sky, error) &&
        texture_set_load(&scene->textures, &scene->warnings, error) &&
        sky_check(scene->spec.sky, scene->sky, error) &&
        (warn_of_missing_uvs(scene) || FAIL_MEMORY(error));
    hash_map_free(&assembly.shapes);
    hash_map_free(&assembly.models);
    hash_map_free(&assembly.materials);
    return ok;
}
