#include "scene/build/shapes.h"

#include "asset/shapes/tube.h"
#include "base/hash_map.h"

enum { MAX_SHAPE_VERTICES = 50000000 };

typedef struct {
    const ObjectSpec *object; // The first object that has this shape.
    Shape shape;
    Tube tube;
    Hash key;
} Recipe;

typedef struct {
    vec3s up;
    ARRAY(Recipe) recipes;
    HashMap known;
    ShapeIndices *indices;
} Plan;

// An object and its ancestors.
typedef struct Lineage {
    const ObjectSpec *object;
    const struct Lineage *parent;
} Lineage;

// Which way is down in an object's own space, as it stands at the start.
static vec3s down_within(const Lineage *lineage, vec3s up) {
    mat4s world = glms_mat4_identity();
    for (; lineage; lineage = lineage->parent) {
        world = glms_mat4_mul(object_transform(lineage->object, up, 0), world);
    }
    return glms_vec3_negate(normalize_or(glms_mat4_mulv3(glms_mat4_inv(world), up, 0), up));
}

static Recipe recipe_of(const Lineage *lineage, vec3s up) {
    const ObjectSpec *object = lineage->object;
    Recipe recipe = {object,
                     object->shape,
                     {object->tube.points.items, object->tube.points.count, object->tube.radius,
                      object->tube.segments, object->tube.closed}};
    if (recipe.shape.kind == SHAPE_PLANE) {
        recipe.shape.size = VEC3(object->plane_size.x, 0, object->plane_size.y);
    }
    if (!GIVEN(object, shape.tube_radius)) {
        recipe.shape.tube_radius = recipe.shape.radius / 3;
    }
    if (object->tube.sag != 0) {
        recipe.tube.sag = glms_vec3_scale(down_within(lineage, up), object->tube.sag);
    }
    return recipe;
}

static bool find_or_add(Plan *plan, Recipe recipe, size_t *index) {
    const ObjectSpec *object = recipe.object;
    Hash key =
        HASH_VALUE(recipe.shape.kind == SHAPE_TUBE ? tube_hash(&recipe.tube) : 0, recipe.shape);
    key = hash_bytes(key, object->profile.items, object->profile.count * sizeof(vec2s));
    recipe.key = key;
    *index = plan->recipes.count;
    return hash_map_find(&plan->known, key, index) ||
           (ARRAY_PUSH(&plan->recipes, recipe) && hash_map_add(&plan->known, key, *index));
}

// False when memory runs out.
static bool plan_objects(Plan *plan, const ObjectSpec *objects, size_t count,
                         const Lineage *parent) {
    for (size_t i = 0; i < count; i++) {
        const ObjectSpec *object = &objects[i];
        const Lineage lineage = {object, parent};
        size_t index = NO_ITEM;
        if ((GIVEN(object, shape.kind) &&
             !find_or_add(plan, recipe_of(&lineage, plan->up), &index)) ||
            !ARRAY_PUSH(plan->indices, index) ||
            !plan_objects(plan, object->children.items, object->children.count, &lineage)) {
            return false;
        }
    }
    return true;
}

static bool locate_error(const Recipe *recipe, Error *error) {
    const ShapeKind kind = recipe->shape.kind;
    record_locate_error(&recipe->object->record,
                        kind == SHAPE_TUBE    ? "points"
                        : kind == SHAPE_LATHE ? "profile"
                                              : "shape",
                        error);
    return false;
}

static bool count_vertices(const Recipe *recipe, size_t *total, Error *error) {
    const ObjectSpec *object = recipe->object;
    switch (recipe->shape.kind) {
    case SHAPE_TUBE:
        return tube_count_vertices(&recipe->tube, total, error);
    case SHAPE_LATHE:
        return lathe_count_vertices(object->profile.items, object->profile.count,
                                    recipe->shape.segments, total, error);
    default:
        return shape_count_vertices(&recipe->shape, total, error);
    }
}

static bool build(void *mesh, const void *context, Error *error) {
    const Recipe *recipe = context;
    const ObjectSpec *object = recipe->object;
    switch (recipe->shape.kind) {
    case SHAPE_TUBE:
        return tube_build(&recipe->tube, mesh, error);
    case SHAPE_LATHE:
        return lathe_build(object->profile.items, object->profile.count, recipe->shape.segments,
                           mesh, error);
    default:
        return shape_build(&recipe->shape, mesh, error);
    }
}

// A quick upper bound is enough for nearly all scenes, whose tubes are then traced only once.
static bool is_surely_within_limit(const Plan *plan) {
    size_t most = 0;
    Error ignored;
    for (size_t i = 0; i < plan->recipes.count && most <= MAX_SHAPE_VERTICES; i++) {
        const Recipe *recipe = &plan->recipes.items[i];
        if (recipe->shape.kind == SHAPE_TUBE) {
            most += tube_max_vertices(&recipe->tube);
        } else if (!count_vertices(recipe, &most, &ignored)) {
            return false;
        }
    }
    return most <= MAX_SHAPE_VERTICES;
}

static bool check_total(const Plan *plan, Error *error) {
    size_t total = 0;
    for (size_t i = 0; i < plan->recipes.count; i++) {
        const Recipe *recipe = &plan->recipes.items[i];
        if (!count_vertices(recipe, &total, error)) {
            return locate_error(recipe, error);
        }
        if (total > MAX_SHAPE_VERTICES) {
            return FAIL_KEY(recipe->object, "shape", error,
                            "takes the scene over the limit of %d vertices in shapes",
                            MAX_SHAPE_VERTICES);
        }
    }
    return true;
}

static void destroy_mesh(void *mesh) {
    mesh_destroy(mesh);
}

bool shapes_build(Scene *scene, ShapeIndices *indices, Error *error) {
    static const AssetType type = {sizeof(Mesh), build, destroy_mesh};
    Plan plan = {.up = scene_up(scene), .indices = indices};
    bool ok = (plan_objects(&plan, scene->spec.objects.items, scene->spec.objects.count, NULL) ||
               FAIL_MEMORY(error)) &&
              (is_surely_within_limit(&plan) || check_total(&plan, error));
    for (size_t i = 0; ok && i < plan.recipes.count; i++) {
        const Recipe *recipe = &plan.recipes.items[i];
        Mesh *mesh =
            asset_store_get(scene->assets, &type, recipe->key, recipe, &scene->warnings, error);
        ok = (mesh || locate_error(recipe, error)) &&
             (ARRAY_PUSH(&scene->shapes, mesh) || FAIL_MEMORY(error));
    }
    free(plan.recipes.items);
    hash_map_free(&plan.known);
    return ok;
}
