#include "scene/copies.h"

#include "base/math/random.h"
#include "scene/ground.h"

#include <stdlib.h>

// The number of positions to try for one scattered copy before the area counts as full.
enum { MAX_TRIES = 4096 };

// Indices into a copy's stream of random numbers. Each copy has its own stream, so changing `count`
// does not change the other copies.
enum {
    RANDOM_SCALE,
    RANDOM_ROTATION,
    RANDOM_TILT,
    RANDOM_TILT_AXIS,
    RANDOM_TINT,
    RANDOM_POSITIONS
};

size_t copies_count(const ObjectSpec *object) {
    return (size_t)(object->repeat    ? object->repeat->count
                    : object->scatter ? object->scatter->count
                                      : 1);
}

static Copy repeat_copy(const RepeatSpec *repeat, size_t index) {
    Copy copy = {glms_mat4_identity(), 1};
    for (int axis = 0; axis < 3; axis++) {
        if (repeat->turn.raw[axis] != 0) {
            const vec3s unit_axis = VEC3(axis == 0, axis == 1, axis == 2);
            copy.transform = glms_mat4_mul(
                rotation_about(unit_axis, repeat->turn.raw[axis] * (double)index), copy.transform);
        }
    }
    copy.transform.col[3] = glms_vec4(glms_vec3_scale(repeat->step, (float)index), 1);
    return copy;
}

typedef struct {
    double at[2];    // relative to the area's centre
    size_t previous; // 1-based index of the previous point in the same cell, or 0 for none
} ScatterPoint;

// A uniform grid of the points placed so far, for the spacing test. A cell is at least as wide as
// the spacing, so only the 3x3 cells around a point need to be searched.
typedef struct {
    const ScatterSpec *spec;
    vec3s center; // the centre of the area, in Ground coordinates
    long cell_counts[2];
    size_t *heads; // for each cell, the 1-based index of its latest point, or 0 for none
    ScatterPoint *points;
} ScatterGrid;

static long cell_of(const ScatterGrid *grid, const ScatterPoint *point, int axis) {
    const long cell_counts = grid->cell_counts[axis];
    const double fraction =
        cell_counts > 1 ? point->at[axis] / grid->spec->area.raw[axis] + 0.5 : 0;
    return (long)fmin(fraction * (double)cell_counts, (double)cell_counts - 1);
}

static bool is_avoided(const ScatterGrid *grid, const ScatterPoint *point) {
    const double a = grid->center.x + point->at[0];
    const double b = grid->center.y + point->at[1];
    for (size_t i = 0; i < grid->spec->avoid.count; i++) {
        const vec4s corners = grid->spec->avoid.items[i];
        if ((a - corners.x) * (a - corners.z) <= 0 && (b - corners.y) * (b - corners.w) <= 0) {
            return true;
        }
    }
    return false;
}

static bool is_too_close(const ScatterGrid *grid, const ScatterPoint *point) {
    const double spacing = grid->spec->spacing;
    for (int neighbor = 0; neighbor < 9 && spacing > 0; neighbor++) {
        const long column = cell_of(grid, point, 0) + neighbor % 3 - 1;
        const long row = cell_of(grid, point, 1) + neighbor / 3 - 1;
        if (column < 0 || row < 0 || column >= grid->cell_counts[0] ||
            row >= grid->cell_counts[1]) {
            continue;
        }
        for (size_t i = grid->heads[row * grid->cell_counts[0] + column]; i;
             i = grid->points[i - 1].previous) {
            const double a = grid->points[i - 1].at[0] - point->at[0];
            const double b = grid->points[i - 1].at[1] - point->at[1];
            if (a * a + b * b < spacing * spacing) {
                return true;
            }
        }
    }
    return false;
}

static bool place_point(ScatterGrid *grid, uint64_t seed, size_t index) {
    for (uint64_t random_index = RANDOM_POSITIONS; random_index < RANDOM_POSITIONS + 2 * MAX_TRIES;
         random_index += 2) {
        ScatterPoint point = {{(random_unit(seed, random_index) - 0.5) * grid->spec->area.x,
                               (random_unit(seed, random_index + 1) - 0.5) * grid->spec->area.y}};
        if (!is_avoided(grid, &point) && !is_too_close(grid, &point)) {
            size_t *heads = &grid->heads[cell_of(grid, &point, 1) * grid->cell_counts[0] +
                                         cell_of(grid, &point, 0)];
            point.previous = *heads;
            grid->points[index] = point;
            *heads = index + 1;
            return true;
        }
    }
    return false;
}

static Copy scatter_copy(const ScatterSpec *spec, const Ground *ground, uint64_t seed,
                         ScatterPoint point) {
    const float size = (float)random_between(seed, RANDOM_SCALE, spec->scale.x, spec->scale.y);
    const double tilt_axis_angle = random_between(seed, RANDOM_TILT_AXIS, 0, 2 * M_PI);
    const mat4s tilt =
        rotation_about(ground_to_world(ground, cos(tilt_axis_angle), sin(tilt_axis_angle), 0),
                       random_between(seed, RANDOM_TILT, 0, spec->tilt));
    const mat4s rotation =
        rotation_about(ground->up, (random_unit(seed, RANDOM_ROTATION) - 0.5) * spec->turn);
    Copy copy = {glms_scale_uni(glms_mat4_mul(tilt, rotation), size),
                 (float)random_between(seed, RANDOM_TINT, spec->tint.x, spec->tint.y)};
    copy.transform.col[3] = glms_vec4(ground_to_world(ground, point.at[0], point.at[1], 0), 1);
    return copy;
}

static bool scatter(const ObjectSpec *object, vec3s up, Copy *copies, Error *error) {
    const ScatterSpec *spec = object->scatter;
    const Ground ground = ground_for(up);
    const size_t count = (size_t)spec->count;
    ScatterGrid grid = {.spec = spec, .center = ground_from_world(&ground, object->position)};
    // Limit the grid to about one cell per copy, however small the spacing is.
    const double cell =
        fmax(spec->spacing, sqrt((double)spec->area.x * spec->area.y / spec->count));
    for (int axis = 0; axis < 2; axis++) {
        grid.cell_counts[axis] =
            spec->spacing > 0 ? (long)fmax(1, fmin(spec->area.raw[axis] / cell, spec->count)) : 1;
    }
    grid.heads = calloc((size_t)(grid.cell_counts[0] * grid.cell_counts[1]), sizeof *grid.heads);
    grid.points = calloc(count, sizeof *grid.points);
    bool ok = (grid.heads && grid.points) || FAIL_MEMORY(error);
    for (size_t i = 0; ok && i < count; i++) {
        const uint64_t seed = random_bits((uint64_t)spec->seed, i);
        ok = place_point(&grid, seed, i) ||
             FAIL_KEY(spec, "count", error,
                      "only %zu of %zu copies fit; lower \"count\" or \"spacing\", or leave more "
                      "of \"area\" outside \"avoid\"",
                      i, count);
        copies[i] = scatter_copy(spec, &ground, seed, grid.points[i]);
    }
    free(grid.heads);
    free(grid.points);
    return ok;
}

bool copies_place(const ObjectSpec *object, vec3s up, Arena *arena, const Copy **copies,
                  Error *error) {
    *copies = NULL;
    if (!object->repeat && !object->scatter) {
        return true;
    }
    Copy *placed = arena_alloc(arena, copies_count(object), sizeof *placed);
    if (!placed) {
        return FAIL_MEMORY(error);
    }
    *copies = placed;
    for (size_t i = 0; object->repeat && i < copies_count(object); i++) {
        placed[i] = repeat_copy(object->repeat, i);
    }
    return !object->scatter || scatter(object, up, placed, error);
}

typedef struct {
    double objects, balls;
} Totals;

// Adds the objects and their descendants to the totals. `parent_copies` is the number of copies of
// their parent, which multiplies each object's own count.
static bool add_to_totals(const ObjectSpec *objects, size_t count, double parent_copies,
                          Totals *total, Error *error) {
    for (size_t i = 0; i < count; i++) {
        const ObjectSpec *object = &objects[i];
        const double copies = parent_copies * (double)copies_count(object);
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
        if (!add_to_totals(object->children.items, object->children.count, copies, total, error)) {
            return false;
        }
    }
    return true;
}

bool copies_check_total(const ObjectSpec *objects, size_t count, Error *error) {
    Totals total = {0};
    return add_to_totals(objects, count, 1, &total, error);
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
