#include "frame/stage.h"

#include "frame/camera.h"

// Moments at which moving objects are looked up; fewer in scenes so large that it would be slow.
enum { MOST_SAMPLES = 240, FEWEST_SAMPLES = 12, SAMPLED_NODES = 2000000 };
enum { HULL_VERTICES = 2000000 };

// A model's animation is followed vertex by vertex, as a box round a figure is far too roomy.
enum { SAMPLED_VERTICES = 300000, TRAIL_POINTS = 1500000 };

typedef struct {
    int samples; // 0 if nothing moves
    bool plays;
    bool by_vertices, by_corners; // what the trail is made of, if anything
} Sweep;

static Sweep plan_sweep(const Scene *scene) {
    bool any = false;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        any |= scene->nodes.items[i].changes;
    }
    double pieces = 0;
    double vertices = 0;
    for (size_t i = 0; i < scene->pieces.count; i++) {
        const Piece *piece = &scene->pieces.items[i];
        if (piece->fixture && piece->fixture->plays) {
            pieces++;
            vertices += (double)piece->mesh->vertex_count;
        }
    }
    if (!any && pieces == 0) {
        return (Sweep){0};
    }
    double nodes = (double)(scene->nodes.count + scene->pieces.count);
    for (size_t i = 0; i < scene->actors.count; i++) {
        nodes += (double)scene->actors.items[i]->hierarchy->node_count;
    }
    const double affordable = fmin(SAMPLED_NODES / nodes, SAMPLED_VERTICES / fmax(vertices, 1));
    const int samples = (int)fmax(FEWEST_SAMPLES, fmin(MOST_SAMPLES, affordable));
    return (Sweep){samples, pieces > 0, vertices * (samples + 1) <= TRAIL_POINTS,
                   8 * pieces * (samples + 1) <= TRAIL_POINTS};
}

// Even steps could catch a looping clip in the same few postures over and over.
static double sample_share(Sweep sweep, int sample) {
    const bool uneven = sweep.plays && sample > 0 && sample < sweep.samples;
    return (sample + (uneven ? fmod(sample * 0.6180339887, 1) - 0.5 : 0)) / sweep.samples;
}

static vec3s hull_point(const Draw *draw, bool exact, size_t index) {
    const Mesh *mesh = draw->mesh;
    return glms_mat4_mulv3(
        draw->world, exact ? mesh->positions[index] : bounds_corner(mesh->bounds, (int)index), 1);
}

static bool add_moving(Stage *stage, Sweep sweep, const Draw *draw) {
    stage->moving = bounds_union(stage->moving, draw->bounds);
    if (!draw->plays || !(sweep.by_vertices || sweep.by_corners)) {
        stage->untraced = bounds_union(stage->untraced, draw->bounds);
        return true;
    }
    const size_t count = sweep.by_vertices ? draw->mesh->vertex_count : 8;
    if (!ARRAY_RESERVE(&stage->trail, count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        stage->trail.items[stage->trail.count++] = hull_point(draw, sweep.by_vertices, i);
    }
    return true;
}

static bool sweep_moving(Stage *stage, Error *error) {
    const Scene *scene = stage->scene;
    const Sweep sweep = plan_sweep(scene);
    if (sweep.samples == 0) {
        return true;
    }
    if (scene->balls.count > 0) {
        stage->moving = stage->untraced = scene->spec.physics->box;
    }
    Layout layout = {0};
    bool ok = true;
    for (int sample = 0; ok && sample <= sweep.samples; sample++) {
        ok = layout_sample(&layout, scene, sample_share(sweep, sample), error);
        for (size_t i = 0; ok && i < layout.draws.count; i++) {
            const Draw *draw = &layout.draws.items[i];
            ok = !draw->changes || add_moving(stage, sweep, draw) || FAIL_MEMORY(error);
        }
    }
    layout_destroy(&layout);
    return ok;
}

bool stage_create(Stage *stage, const Scene *scene, bool turntable, Error *error) {
    *stage = (Stage){.scene = scene,
                     .turntable = turntable,
                     .moving = BOUNDS_EMPTY,
                     .untraced = BOUNDS_EMPTY,
                     .up = unit_or(scene->spec.camera.up, scene_up(scene))};
    if (!layout_fill(&stage->start, scene, 0, error) || !sweep_moving(stage, error)) {
        stage_destroy(stage);
        return false;
    }
    stage->whole = stage->moving;
    for (size_t i = 0; i < stage->start.draws.count; i++) {
        stage->whole = bounds_union(stage->whole, stage->start.draws.items[i].bounds);
    }
    if (!camera_prepare(stage, error)) {
        stage_destroy(stage);
        return false;
    }
    return true;
}

void stage_destroy(Stage *stage) {
    layout_destroy(&stage->start);
    wander_destroy(stage->wander);
    free(stage->trail.items);
    *stage = (Stage){0};
}

void stage_visit_hull(const Stage *stage, void (*visit)(void *context, vec3s point),
                      void *context) {
    const Layout *start = &stage->start;
    size_t vertices = 0;
    for (size_t i = 0; i < start->draws.count; i++) {
        vertices += start->draws.items[i].mesh->vertex_count;
    }
    for (size_t i = 0; i < start->draws.count; i++) {
        const Draw *draw = &start->draws.items[i];
        const bool exact = vertices <= HULL_VERTICES;
        const size_t count = draw->changes ? 0 : exact ? draw->mesh->vertex_count : 8;
        for (size_t v = 0; v < count; v++) {
            visit(context, hull_point(draw, exact, v));
        }
    }
    for (size_t i = 0; i < stage->trail.count; i++) {
        visit(context, stage->trail.items[i]);
    }
    for (int corner = 0; corner < 8 && !bounds_is_empty(stage->untraced); corner++) {
        visit(context, bounds_corner(stage->untraced, corner));
    }
}
