// Follows the build's items through their components to the meshes that they place.
//
// Each copy of a mesh normally becomes parts of its own, with its transform applied, so that a
// scene can choose any one copy by its index. Copies are instanced instead when storing them all
// would take too much memory.
#include "import/3mf/document.h"

#include "import/3mf/object_mesh.h"

#include <float.h>

enum { MAX_DEPTH = 1000, MAX_COPIED_ELEMENTS = 15000000, MAX_TRIANGLES = 1000000000 };

// Turns 3MF's Z axis, which is up, to Y.
static const Transform Y_UP = {{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}};
static const Transform IDENTITY = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

typedef struct {
    size_t object;
    Transform transform; // From the object's stored vertices to the model.
} Copy;

typedef struct {
    bool is_open; // Its components are being followed.
    bool is_placed;
    bool has_parts; // For instancing: its parts have been made, and are these.
    size_t first_part, end_part;
} ObjectState;

typedef struct {
    Document *document;
    Materials materials;
    Error *error;
    ObjectState *states;
    ARRAY(Copy) copies;
    bool draws_other;
    size_t visits, triangles;
    size_t copied_elements; // The vertices and triangles of all but the first copy of each mesh.
} Builder;

// The result applies `first`, and then `second`.
static Transform combine(const Transform *first, const Transform *second) {
    Transform result;
    for (int row = 0; row < 4; row++) {
        for (int i = 0; i < 3; i++) {
            result.rows[row][i] = row == 3 ? second->rows[3][i] : 0;
            for (int k = 0; k < 3; k++) {
                result.rows[row][i] += first->rows[row][k] * second->rows[k][i];
            }
        }
    }
    return result;
}

static Transform translation(double x, double y, double z) {
    return (Transform){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {x, y, z}}};
}

static bool add_copy(Builder *builder, size_t index, const Transform *transform) {
    const Object *object = &builder->document->objects.items[index];
    builder->triangles += object->triangles.count;
    if (builder->triangles > MAX_TRIANGLES) {
        return FAIL(builder->error, STATUS_INPUT, "the build is over the limit of %d triangles",
                    MAX_TRIANGLES);
    }
    if (builder->states[index].is_placed) {
        builder->copied_elements += object->vertices.count + object->triangles.count;
    }
    builder->states[index].is_placed = true;
    const Transform origin = translation(object->origin[0], object->origin[1], object->origin[2]);
    return ARRAY_PUSH(&builder->copies, (Copy){index, combine(&origin, transform)}) ||
           FAIL_MEMORY(builder->error);
}

// Returns the object that a component draws, or NULL.
static const Object *drawn_object(const Builder *builder, const Component *component) {
    Document *document = builder->document;
    const Object *object = document_object(document, component->member, component->id);
    if (component->hidden) {
        return NULL;
    }
    if (!object) {
        document_note(document, NOTE_MISSING_OBJECT, "object %u is used but not defined",
                      component->id);
    } else if (object->is_other && !builder->draws_other) {
        document_note(document, NOTE_HIDDEN,
                      "object %u is of the type \"other\"; such objects are not drawn", object->id);
        return NULL;
    }
    return object;
}

static bool place_components(Builder *builder, const Object *owner, const Transform *outer,
                             int depth) {
    for (size_t i = 0; i < owner->components.count; i++) {
        if (++builder->visits > MAX_PLACEMENTS) {
            return FAIL(builder->error, STATUS_INPUT,
                        "the build expands to over the limit of %d objects", MAX_PLACEMENTS);
        }
        const Object *object = drawn_object(builder, &owner->components.items[i]);
        if (!object) {
            continue;
        }
        const size_t index = (size_t)(object - builder->document->objects.items);
        if (builder->states[index].is_open) {
            return FAIL(builder->error, STATUS_INPUT, "object %u contains itself", object->id);
        }
        if (depth == MAX_DEPTH) {
            return FAIL(builder->error, STATUS_INPUT,
                        "object %u is nested over the limit of %d deep", object->id, MAX_DEPTH);
        }
        const Transform transform = combine(&owner->components.items[i].transform, outer);
        builder->states[index].is_open = true;
        if ((object->triangles.count > 0 && !add_copy(builder, index, &transform)) ||
            !place_components(builder, object, &transform, depth + 1)) {
            return false;
        }
        builder->states[index].is_open = false;
    }
    return true;
}

// Moves a georeferenced model close to zero, where floats are precise.
static void subtract_origin(Builder *builder, Model *model) {
    const Copy *first = builder->copies.items;
    const Object *object = &builder->document->objects.items[first->object];
    const vec3s vertex = object->vertices.count > 0 ? object->vertices.items[0] : VEC3(0, 0, 0);
    const Transform stored = translation(vertex.x, vertex.y, vertex.z);
    const Transform placed = combine(&stored, &first->transform);
    for (int axis = 0; axis < 3; axis++) {
        model->origin.raw[axis] = model_origin_for(placed.rows[3][axis]);
        for (size_t i = 0; i < builder->copies.count; i++) {
            builder->copies.items[i].transform.rows[3][axis] -= model->origin.raw[axis];
        }
    }
}

static bool bake_copies(Builder *builder) {
    bool ok = true;
    for (size_t i = 0; ok && i < builder->copies.count; i++) {
        const Copy *copy = &builder->copies.items[i];
        ok = object_add_parts(&builder->materials, &builder->document->objects.items[copy->object],
                              &copy->transform, builder->error);
    }
    return ok;
}

static bool make_node(const Builder *builder, const Copy *copy, ModelNode *node) {
    *node = (ModelNode){.name = "", .parent = NO_ITEM, .local = glms_mat4_identity()};
    for (int i = 0; i < 12; i++) {
        const double value = copy->transform.rows[i / 3][i % 3];
        if (!(fabs(value) <= FLT_MAX)) {
            return FAIL(builder->error, STATUS_INPUT, "the transform of object %u is not finite",
                        builder->document->objects.items[copy->object].id);
        }
        node->local.raw[i / 3][i % 3] = (float)value;
    }
    node->trs = trs_from_matrix(node->local);
    return true;
}

// Makes each mesh once, and a root node for each copy.
static bool instance_copies(Builder *builder, Model *model) {
    const size_t count = builder->copies.count;
    size_t placement_count = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t object = builder->copies.items[i].object;
        ObjectState *state = &builder->states[object];
        if (!state->has_parts) {
            state->first_part = model->parts.count;
            if (!object_add_parts(&builder->materials, &builder->document->objects.items[object],
                                  &IDENTITY, builder->error)) {
                return false;
            }
            state->end_part = model->parts.count;
            state->has_parts = true;
        }
        placement_count += state->end_part - state->first_part;
    }
    if (placement_count > MAX_PLACEMENTS) {
        return FAIL(builder->error, STATUS_INPUT, "the model is over the limit of %d parts",
                    MAX_PLACEMENTS);
    }
    Hierarchy *graph = &model->hierarchy;
    graph->nodes = arena_alloc(&graph->arena, count, sizeof *graph->nodes);
    graph->order = arena_alloc(&graph->arena, count, sizeof *graph->order);
    graph->placements = arena_alloc(&graph->arena, placement_count + 1, sizeof *graph->placements);
    graph->scenes = arena_alloc(&graph->arena, 1, sizeof *graph->scenes);
    if (!graph->nodes || !graph->order || !graph->placements || !graph->scenes) {
        return FAIL_MEMORY(builder->error);
    }
    graph->scenes[graph->scene_count++] = (ModelScene){"", graph->order, count};
    graph->node_count = count;
    for (size_t i = 0; i < count; i++) {
        const ObjectState *state = &builder->states[builder->copies.items[i].object];
        graph->order[i] = i;
        if (!make_node(builder, &builder->copies.items[i], &graph->nodes[i])) {
            return false;
        }
        for (size_t part = state->first_part; part < state->end_part; part++) {
            graph->placements[graph->placement_count++] = (PartPlacement){part, i};
        }
    }
    return true;
}

static bool fail_empty(const Document *document, Error *error) {
    error_set(error, STATUS_INPUT, "no triangles to draw");
    static const Note CAUSES[] = {NOTE_MISSING_OBJECT, NOTE_FOREIGN_SHAPE, NOTE_EXTENSION,
                                  NOTE_HIDDEN};
    for (size_t i = 0; i < COUNT_OF(CAUSES); i++) {
        if (*document->notes[CAUSES[i]]) {
            error_append(error, ": %s", document->notes[CAUSES[i]]);
            return false;
        }
    }
    if (document->build.components.count == 0) {
        error_append(error, ": the build has no items");
    }
    if (package_find(&document->package, NO_MEMBER, "Metadata/plate_1.gcode") != NO_MEMBER) {
        error_append(error, "; this is a sliced file, which holds only G-code");
    }
    return false;
}

bool document_build(Document *document, Model *model, TextureSet *textures, Error *error) {
    Builder builder = {document, {document, model, textures}, error};
    builder.states = calloc(document->objects.count + 1, sizeof *builder.states);
    bool ok = builder.states ? place_components(&builder, &document->build, &Y_UP, 0)
                             : FAIL_MEMORY(error);
    // If there is nothing else, objects of the type "other" must be what the file is meant to show.
    if (ok && builder.copies.count == 0) {
        builder.draws_other = true;
        builder.visits = 0;
        ok = place_components(&builder, &document->build, &Y_UP, 0);
        if (builder.copies.count > 0) {
            document->notes[NOTE_HIDDEN][0] = '\0';
        }
    }
    if (ok && builder.copies.count > 0) {
        subtract_origin(&builder, model);
        ok = builder.copied_elements > MAX_COPIED_ELEMENTS ? instance_copies(&builder, model)
                                                           : bake_copies(&builder);
    }
    free(builder.states);
    free(builder.copies.items);
    hash_map_free(&builder.materials.made);
    return ok && (model->parts.count > 0 || fail_empty(document, error));
}
