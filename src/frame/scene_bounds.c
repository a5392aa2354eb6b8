#include "frame/scene_bounds.h"

// The number of times at which moving objects are sampled. Large scenes get fewer samples, to keep
// loading fast.
enum { MAX_SAMPLES = 240, MIN_SAMPLES = 12, NODE_SAMPLE_BUDGET = 2000000 };
enum { MAX_HULL_VERTICES = 2000000 };

// A model's animation is sampled vertex by vertex, because a bounding box fits a figure far too
// loosely.
enum { VERTEX_SAMPLE_BUDGET = 300000, MAX_SWEPT_POINTS = 1500000 };

typedef struct {
    int samples; // 0 if nothing moves.
    bool plays;
    // Whether SceneBounds.swept_points gets the vertices, or failing that the box corners, of
    // animated models. If neither is set, it stays empty.
    bool by_vertices, by_corners;
} Sweep;

static Sweep plan_sweep(const Scene *scene) {
    bool any = false;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        any |= scene->nodes.items[i].changes;
    }
    double drawables = 0;
    double vertices = 0;
    for (size_t i = 0; i < scene->drawables.count; i++) {
        const Drawable *drawable = &scene->drawables.items[i];
        if (binding_is_animated(drawable->binding)) {
            drawables++;
            vertices += (double)drawable->mesh->vertex_count;
        }
    }
    if (!any && drawables == 0) {
        return (Sweep){0};
    }
    double nodes = (double)(scene->nodes.count + scene->drawables.count);
    for (size_t i = 0; i < scene->model_instances.count; i++) {
        nodes += (double)scene->model_instances.items[i]->hierarchy->node_count;
    }
    const double affordable =
        fmin(NODE_SAMPLE_BUDGET / nodes, VERTEX_SAMPLE_BUDGET / fmax(vertices, 1));
    const int samples = (int)fmax(MIN_SAMPLES, fmin(MAX_SAMPLES, affordable));
    return (Sweep){samples, drawables > 0, vertices * (samples + 1) <= MAX_SWEPT_POINTS,
                   8 * drawables * (samples + 1) <= MAX_SWEPT_POINTS};
}

// Returns how far through the animation a sample is taken, from 0 to 1. Samples are jittered by the
// golden ratio, because even steps could catch a looping clip in the same few poses every time.
static double sample_fraction(Sweep sweep, int sample) {
    const bool jittered = sweep.plays && sample > 0 && sample < sweep.samples;
    return (sample + (jittered ? fmod(sample * 0.6180339887, 1) - 0.5 : 0)) / sweep.samples;
}

static vec3s hull_point(const Draw *draw, bool exact, size_t index) {
    return glms_mat4_mulv3(draw->world,
                           exact ? draw->mesh->positions[index]
                                 : bounds_corner(draw_framed_mesh_bounds(draw), (int)index),
                           1);
}

static bool is_debris(const Draw *draw, bool exact, size_t index) {
    return draw->framed &&
           (bounds_is_empty(*draw->framed) ||
            (exact && bounds_distance(*draw->framed, draw->mesh->positions[index]) > 0));
}

static bool add_moving(SceneBounds *scene_bounds, Sweep sweep, const Draw *draw) {
    const Bounds framed = draw_framed_bounds(draw);
    scene_bounds->with_debris = bounds_union(scene_bounds->with_debris, draw->bounds);
    scene_bounds->moving = bounds_union(scene_bounds->moving, framed);
    if (!draw->plays || !(sweep.by_vertices || sweep.by_corners)) {
        scene_bounds->moving_without_points =
            bounds_union(scene_bounds->moving_without_points, framed);
        return true;
    }
    const size_t count = sweep.by_vertices ? draw->mesh->vertex_count : 8;
    if (!ARRAY_RESERVE(&scene_bounds->swept_points, count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        scene_bounds->swept_points.items[scene_bounds->swept_points.count++] =
            hull_point(draw, sweep.by_vertices, i);
    }
    return true;
}

static bool sweep_moving(SceneBounds *scene_bounds, Error *error) {
    const Scene *scene = scene_bounds->scene;
    const Sweep sweep = plan_sweep(scene);
    if (sweep.samples == 0) {
        return true;
    }
    if (scene->balls.count > 0) {
        const Bounds box = scene->spec.physics->box;
        scene_bounds->moving = scene_bounds->moving_without_points =
            (Bounds){scene_to_world(scene, box.min), scene_to_world(scene, box.max)};
    }
    SceneState state = {0};
    bool ok = true;
    for (int sample = 0; ok && sample <= sweep.samples; sample++) {
        ok = scene_state_sample(&state, scene, sample_fraction(sweep, sample), error);
        for (size_t i = 0; ok && i < state.draws.count; i++) {
            const Draw *draw = &state.draws.items[i];
            ok = !draw->changes || add_moving(scene_bounds, sweep, draw) || FAIL_MEMORY(error);
        }
    }
    scene_state_destroy(&state);
    return ok;
}

bool scene_bounds_create(SceneBounds *scene_bounds, const Scene *scene, Error *error) {
    *scene_bounds = (SceneBounds){.scene = scene,
                                  .moving = BOUNDS_EMPTY,
                                  .with_debris = BOUNDS_EMPTY,
                                  .moving_without_points = BOUNDS_EMPTY,
                                  .up = normalize_or(scene->spec.camera.up, scene_up(scene))};
    if (!scene_state_fill(&scene_bounds->start, scene, 0, error) ||
        !sweep_moving(scene_bounds, error)) {
        scene_bounds_destroy(scene_bounds);
        return false;
    }
    scene_bounds->whole = scene_bounds->moving;
    for (size_t i = 0; i < scene_bounds->start.draws.count; i++) {
        const Draw *draw = &scene_bounds->start.draws.items[i];
        scene_bounds->whole = bounds_union(scene_bounds->whole, draw_framed_bounds(draw));
        scene_bounds->with_debris = bounds_union(scene_bounds->with_debris, draw->bounds);
    }
    scene_bounds->with_debris = bounds_union(scene_bounds->with_debris, scene_bounds->whole);
    return true;
}

void scene_bounds_destroy(SceneBounds *scene_bounds) {
    scene_state_destroy(&scene_bounds->start);
    free(scene_bounds->swept_points.items);
    *scene_bounds = (SceneBounds){0};
}

void scene_bounds_visit_hull(const SceneBounds *scene_bounds,
                             void (*visit)(void *context, vec3s point), void *context) {
    const SceneState *start = &scene_bounds->start;
    size_t vertices = 0;
    for (size_t i = 0; i < start->draws.count; i++) {
        vertices += start->draws.items[i].mesh->vertex_count;
    }
    for (size_t i = 0; i < start->draws.count; i++) {
        const Draw *draw = &start->draws.items[i];
        const bool exact = vertices <= MAX_HULL_VERTICES;
        const size_t count = draw->changes ? 0 : exact ? draw->mesh->vertex_count : 8;
        for (size_t v = 0; v < count; v++) {
            if (!is_debris(draw, exact, v)) {
                visit(context, hull_point(draw, exact, v));
            }
        }
    }
    for (size_t i = 0; i < scene_bounds->swept_points.count; i++) {
        visit(context, scene_bounds->swept_points.items[i]);
    }
    for (int corner = 0; corner < 8 && !bounds_is_empty(scene_bounds->moving_without_points);
         corner++) {
        visit(context, bounds_corner(scene_bounds->moving_without_points, corner));
    }
}
