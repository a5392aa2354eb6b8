#include "frame/stage.h"

#include "frame/camera.h"

// Moments at which moving objects are looked up; fewer in scenes so large that it would be slow.
enum { MOST_SAMPLES = 240, FEWEST_SAMPLES = 12, SAMPLED_NODES = 2000000 };
enum { HULL_VERTICES = 2000000 };

static bool sweep_moving(Stage *stage, Error *error) {
    const Scene *scene = stage->scene;
    bool any = false;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        any |= scene->nodes.items[i].changes;
    }
    if (!any) {
        return true;
    }
    const double affordable =
        (double)SAMPLED_NODES / (double)(scene->nodes.count + scene->pieces.count);
    const int samples = (int)fmax(FEWEST_SAMPLES, fmin(MOST_SAMPLES, affordable));
    if (scene->balls.count > 0) {
        stage->moving = scene->spec.physics->box;
    }
    Layout layout = {0};
    bool ok = true;
    for (int sample = 0; ok && sample <= samples; sample++) {
        ok = layout_sample(&layout, scene, (double)sample / samples, error);
        for (size_t i = 0; ok && i < layout.draws.count; i++) {
            if (layout.draws.items[i].changes) {
                stage->moving = bounds_union(stage->moving, layout.draws.items[i].bounds);
            }
        }
    }
    layout_destroy(&layout);
    return ok;
}

bool stage_create(Stage *stage, const Scene *scene, bool turntable, Error *error) {
    *stage = (Stage){.scene = scene,
                     .turntable = turntable,
                     .moving = BOUNDS_EMPTY,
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
    stage->wander = NULL;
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
            const vec3s point =
                exact ? draw->mesh->positions[v] : bounds_corner(draw->mesh->bounds, (int)v);
            visit(context, glms_mat4_mulv3(draw->world, point, 1));
        }
    }
    for (int corner = 0; corner < 8 && !bounds_is_empty(stage->moving); corner++) {
        visit(context, bounds_corner(stage->moving, corner));
    }
}
