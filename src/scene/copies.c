#include "scene/copies.h"

#include "base/math/random.h"
#include "scene/ground.h"

#include <stdlib.h>

// Places tried for one scattered copy before the area counts as full.
enum { MAX_TRIES = 4096 };

// Each copy has its own stream of random numbers, so that none depends on `count`.
enum { DRAW_SCALE, DRAW_TURN, DRAW_TILT, DRAW_LEAN, DRAW_TINT, DRAW_PLACES };

size_t copies_count(const ObjectSpec *object) {
    return (size_t)(object->repeat    ? object->repeat->count
                    : object->scatter ? object->scatter->count
                                      : 1);
}

static Copy repeated(const RepeatSpec *repeat, size_t index) {
    Copy copy = {glms_mat4_identity(), 1};
    for (int axis = 0; axis < 3; axis++) {
        if (repeat->turn.raw[axis] != 0) {
            const vec3s about = VEC3(axis == 0, axis == 1, axis == 2);
            copy.transform = glms_mat4_mul(
                rotation_about(about, repeat->turn.raw[axis] * (double)index), copy.transform);
        }
    }
    copy.transform.col[3] = glms_vec4(glms_vec3_scale(repeat->step, (float)index), 1);
    return copy;
}

typedef struct {
    double at[2];  // from the area's centre
    size_t before; // the spot put in its cell before it, counted from 1; 0 for none
} Spot;

// The places taken so far, in cells no smaller than the spacing.
typedef struct {
    const ScatterSpec *spec;
    vec3s center; // on the ground
    long side[2];
    size_t *last; // for each cell, as Spot.before
    Spot *spots;
} Plot;

static long cell_of(const Plot *plot, const Spot *spot, int axis) {
    const long side = plot->side[axis];
    const double share = side > 1 ? spot->at[axis] / plot->spec->area.raw[axis] + 0.5 : 0;
    return (long)fmin(share * (double)side, (double)side - 1);
}

static bool is_avoided(const Plot *plot, const Spot *spot) {
    const double a = plot->center.x + spot->at[0];
    const double b = plot->center.y + spot->at[1];
    for (size_t i = 0; i < plot->spec->avoid.count; i++) {
        const vec4s corners = plot->spec->avoid.items[i];
        if ((a - corners.x) * (a - corners.z) <= 0 && (b - corners.y) * (b - corners.w) <= 0) {
            return true;
        }
    }
    return false;
}

static bool is_crowded(const Plot *plot, const Spot *spot) {
    const double spacing = plot->spec->spacing;
    for (int neighbour = 0; neighbour < 9 && spacing > 0; neighbour++) {
        const long column = cell_of(plot, spot, 0) + neighbour % 3 - 1;
        const long row = cell_of(plot, spot, 1) + neighbour / 3 - 1;
        if (column < 0 || row < 0 || column >= plot->side[0] || row >= plot->side[1]) {
            continue;
        }
        for (size_t i = plot->last[row * plot->side[0] + column]; i;
             i = plot->spots[i - 1].before) {
            const double a = plot->spots[i - 1].at[0] - spot->at[0];
            const double b = plot->spots[i - 1].at[1] - spot->at[1];
            if (a * a + b * b < spacing * spacing) {
                return true;
            }
        }
    }
    return false;
}

static bool take_spot(Plot *plot, uint64_t seed, size_t index) {
    for (uint64_t draw = DRAW_PLACES; draw < DRAW_PLACES + 2 * MAX_TRIES; draw += 2) {
        Spot spot = {{(random_unit(seed, draw) - 0.5) * plot->spec->area.x,
                      (random_unit(seed, draw + 1) - 0.5) * plot->spec->area.y}};
        if (!is_avoided(plot, &spot) && !is_crowded(plot, &spot)) {
            size_t *last =
                &plot->last[cell_of(plot, &spot, 1) * plot->side[0] + cell_of(plot, &spot, 0)];
            spot.before = *last;
            plot->spots[index] = spot;
            *last = index + 1;
            return true;
        }
    }
    return false;
}

static Copy scattered(const ScatterSpec *spec, const Ground *ground, uint64_t seed, Spot spot) {
    const float size = (float)random_between(seed, DRAW_SCALE, spec->scale.x, spec->scale.y);
    const double lean = random_between(seed, DRAW_LEAN, 0, 2 * M_PI);
    const mat4s tilt = rotation_about(ground_to_world(ground, cos(lean), sin(lean), 0),
                                      random_between(seed, DRAW_TILT, 0, spec->tilt));
    const mat4s turn =
        rotation_about(ground->up, (random_unit(seed, DRAW_TURN) - 0.5) * spec->turn);
    Copy copy = {glms_scale_uni(glms_mat4_mul(tilt, turn), size),
                 (float)random_between(seed, DRAW_TINT, spec->tint.x, spec->tint.y)};
    copy.transform.col[3] = glms_vec4(ground_to_world(ground, spot.at[0], spot.at[1], 0), 1);
    return copy;
}

static bool scatter(const ObjectSpec *object, vec3s up, Copy *copies, Error *error) {
    const ScatterSpec *spec = object->scatter;
    const Ground ground = ground_for(up);
    const size_t count = (size_t)spec->count;
    Plot plot = {.spec = spec, .center = ground_from_world(&ground, object->position)};
    // About one cell a copy, however small the spacing.
    const double cell =
        fmax(spec->spacing, sqrt((double)spec->area.x * spec->area.y / spec->count));
    for (int axis = 0; axis < 2; axis++) {
        plot.side[axis] =
            spec->spacing > 0 ? (long)fmax(1, fmin(spec->area.raw[axis] / cell, spec->count)) : 1;
    }
    plot.last = calloc((size_t)(plot.side[0] * plot.side[1]), sizeof *plot.last);
    plot.spots = calloc(count, sizeof *plot.spots);
    bool ok = (plot.last && plot.spots) || FAIL_MEMORY(error);
    for (size_t i = 0; ok && i < count; i++) {
        const uint64_t seed = random_bits((uint64_t)spec->seed, i);
        ok = take_spot(&plot, seed, i) ||
             FAIL_KEY(spec, "count", error,
                      "only %zu of %zu copies fit; lower \"count\" or \"spacing\", or leave more "
                      "of \"area\" outside \"avoid\"",
                      i, count);
        copies[i] = scattered(spec, &ground, seed, plot.spots[i]);
    }
    free(plot.last);
    free(plot.spots);
    return ok;
}

bool copies_place(const ObjectSpec *object, vec3s up, Arena *arena, const Copy **copies,
                  Error *error) {
    *copies = NULL;
    if (!object->repeat && !object->scatter) {
        return true;
    }
    Copy *made = arena_alloc(arena, copies_count(object), sizeof *made);
    if (!made) {
        return FAIL_MEMORY(error);
    }
    *copies = made;
    for (size_t i = 0; object->repeat && i < copies_count(object); i++) {
        made[i] = repeated(object->repeat, i);
    }
    return !object->scatter || scatter(object, up, made, error);
}

typedef struct {
    double objects, balls;
} Totals;

// Each of `objects` exists `times` over before its own copies are counted.
static bool add_up(const ObjectSpec *objects, size_t count, double times, Totals *total,
                   Error *error) {
    for (size_t i = 0; i < count; i++) {
        const ObjectSpec *object = &objects[i];
        const double copies = times * (double)copies_count(object);
        total->objects += copies;
        total->balls += object->bounce ? copies : 0;
        if (total->objects > MAX_NODES) {
            return FAIL_KEY(object, "", error,
                            "%.0f copies of this take the scene over the limit of %d objects",
                            copies, MAX_NODES);
        }
        if (total->balls > MAX_BALLS) {
            return FAIL_KEY(object, "bounce", error, "at most %d balls can bounce", MAX_BALLS);
        }
        if (!add_up(object->children.items, object->children.count, copies, total, error)) {
            return false;
        }
    }
    return true;
}

bool copies_check_total(const ObjectSpec *objects, size_t count, Error *error) {
    Totals total = {0};
    return add_up(objects, count, 1, &total, error);
}

vec3s copies_center(const ObjectSpec *object) {
    return object->scatter ? glms_vec3_add(object->position, object->pivot) : glms_vec3_zero();
}

mat4s copy_transform(const Copy *copy, mat4s transform, vec3s center) {
    if (copy) {
        transform.col[3] = glms_vec4_sub(transform.col[3], glms_vec4(center, 0));
        transform = glms_mat4_mul(copy->transform, transform);
        transform.col[3] = glms_vec4_add(transform.col[3], glms_vec4(center, 0));
    }
    return transform;
}
