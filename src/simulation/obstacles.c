#include "simulation/obstacles.h"

#include "simulation/scene_state.h"

enum { CELLS_PER_CLEARANCE = 16, MAX_SIDE = 2048 };

// Cells that are added to the clearance to allow for the grid: half a cell's diagonal at each end
// of a distance, and half a cell to spare.
enum { SLACK_CELLS = 2 };

// The number of times at which moving objects are sampled. Large scenes get fewer samples, to keep
// loading fast.
enum { MAX_SAMPLES = 96, MIN_SAMPLES = 8, DRAWABLE_SAMPLE_BUDGET = 1000000 };

// These are fractions of the eye's height above the floor.
#define KNEE_HEIGHT 0.3F
#define HEAD_HEIGHT 1.1F

// A convex polygon in ground coordinates. A triangle that is clipped four times has up to seven
// corners.
typedef struct {
    vec3s corners[12];
    int count;
} Polygon;

// Returns the part of the polygon where (coordinate - limit) * sign >= 0 (Sutherland-Hodgman
// clipping).
static Polygon clip_to_half_space(const Polygon *polygon, int axis, float limit, float sign) {
    Polygon kept = {.count = 0};
    for (int i = 0; i < polygon->count && kept.count + 2 <= (int)COUNT_OF(kept.corners); i++) {
        const vec3s from = polygon->corners[i];
        const vec3s to = polygon->corners[(i + 1) % polygon->count];
        const float before = (from.raw[axis] - limit) * sign;
        const float after = (to.raw[axis] - limit) * sign;
        if (before >= 0) {
            kept.corners[kept.count++] = from;
        }
        if ((before >= 0) != (after >= 0)) {
            kept.corners[kept.count++] = glms_vec3_lerp(from, to, before / (before - after));
        }
    }
    return kept;
}

static Polygon clip_to_range(const Polygon *polygon, int axis, float low, float high) {
    const Polygon above = clip_to_half_space(polygon, axis, low, 1);
    return clip_to_half_space(&above, axis, high, -1);
}

static Bounds bounds_of(const Polygon *polygon) {
    Bounds box = BOUNDS_EMPTY;
    for (int i = 0; i < polygon->count; i++) {
        box = bounds_with_point(box, polygon->corners[i]);
    }
    return box;
}

// Returns the matrix from world space to ground coordinates.
static mat4s ground_matrix(const Ground *ground) {
    return glms_mat4_transpose((mat4s){.col = {glms_vec4(ground->axes[0], 0),
                                               glms_vec4(ground->axes[1], 0),
                                               glms_vec4(ground->up, 0),
                                               {{0, 0, 0, 1}}}});
}

static Polygon triangle_of(const Mesh *mesh, size_t first_index, mat4s transform) {
    Polygon triangle = {.count = 3};
    for (size_t i = 0; i < 3; i++) {
        triangle.corners[i] =
            glms_mat4_mulv3(transform, mesh->positions[mesh->indices[first_index + i]], 1);
    }
    return triangle;
}

// Returns the height at which a triangle passes under or over a point. Returns -INFINITY if the
// triangle misses the point, or is too steep to stand on.
static float height_under(const Polygon *triangle, vec3s point) {
    const vec3s *corners = triangle->corners;
    const vec3s normal = normalize_or(glms_vec3_cross(glms_vec3_sub(corners[1], corners[0]),
                                                      glms_vec3_sub(corners[2], corners[0])),
                                      glms_vec3_zero());
    bool inside = fabsf(normal.z) > 0.7F;
    for (int i = 0; inside && i < 3; i++) {
        const vec3s edge = glms_vec3_sub(corners[(i + 1) % 3], corners[i]);
        const vec3s offset = glms_vec3_sub(point, corners[i]);
        // A point on the edge between two triangles must not fall through.
        inside = glms_vec3_cross(edge, offset).z * normal.z >= -1e-6F * glms_vec3_norm2(edge);
    }
    return inside ? point.z - glms_vec3_dot(glms_vec3_sub(point, corners[0]), normal) / normal.z
                  : -INFINITY;
}

// Returns the height of the highest surface below the eye. If there is none, the floor is at height
// 0 or, for an eye that is not above 0, two clearances below the eye.
static float floor_height(const SceneState *state, mat4s to_ground, vec3s eye, float clearance) {
    float highest = -INFINITY;
    for (size_t i = 0; i < state->draws.count; i++) {
        const Draw *draw = &state->draws.items[i];
        const mat4s transform = glms_mat4_mul(to_ground, draw->world);
        const Bounds box = bounds_transform(draw->mesh->bounds, transform);
        const bool under =
            box.min.x <= eye.x && eye.x <= box.max.x && box.min.y <= eye.y && eye.y <= box.max.y;
        for (size_t index = 0; under && index < 3 * mesh_triangle_count(draw->mesh); index += 3) {
            const Polygon triangle = triangle_of(draw->mesh, index, transform);
            const float height = height_under(&triangle, eye);
            highest = height < eye.z ? fmaxf(highest, height) : highest;
        }
    }
    return highest > -INFINITY ? highest : eye.z > 0 ? 0 : eye.z - 2 * clearance;
}

static long clamp_cell(const Obstacles *obstacles, int axis, float at) {
    return (long)fmin(fmax(at, 0), (double)obstacles->cell_count[axis] - 1);
}

// Conservative rasterisation: blocks every cell that the polygon touches, however thin the polygon
// is. The polygon's x and y are in cells.
static void rasterize_polygon(Obstacles *obstacles, const Polygon *polygon) {
    const Bounds box = bounds_of(polygon);
    const long last_row = clamp_cell(obstacles, 1, box.max.y);
    for (long row = clamp_cell(obstacles, 1, box.min.y); row <= last_row; row++) {
        const Polygon strip = clip_to_range(polygon, 1, (float)row, (float)row + 1);
        const Bounds span = bounds_of(&strip);
        if (span.max.x >= 0 && span.min.x <= (float)obstacles->cell_count[0]) {
            const long last = clamp_cell(obstacles, 0, span.max.x);
            for (long column = clamp_cell(obstacles, 0, span.min.x); column <= last; column++) {
                obstacles->blocked[row * obstacles->cell_count[0] + column] = true;
            }
        }
    }
}

// `to_grid` leads from world space to grid space. `zone` is the grid's volume in grid space, from
// knee height to head height.
static void rasterize_draw(Obstacles *obstacles, const Draw *draw, mat4s to_grid, Bounds zone) {
    const mat4s transform = glms_mat4_mul(to_grid, draw->world);
    if (bounds_is_empty(
            bounds_intersection(zone, bounds_transform(draw->mesh->bounds, transform)))) {
        return;
    }
    for (size_t index = 0; index < 3 * mesh_triangle_count(draw->mesh); index += 3) {
        const Polygon triangle = triangle_of(draw->mesh, index, transform);
        if (!bounds_is_empty(bounds_intersection(zone, bounds_of(&triangle)))) {
            const Polygon part = clip_to_range(&triangle, 2, zone.min.z, zone.max.z);
            rasterize_polygon(obstacles, &part);
        }
    }
}

static int sample_count(const Scene *scene) {
    bool any = false;
    for (size_t i = 0; i < scene->drawables.count; i++) {
        const Node *node = &scene->nodes.items[scene->drawables.items[i].node];
        const PartBinding *binding = scene->drawables.items[i].binding;
        any |= (node->changes || binding_is_animated(binding)) && node->is_obstacle;
    }
    return any && scene->duration > 0
               ? (int)fmax(MIN_SAMPLES, fmin(MAX_SAMPLES, DRAWABLE_SAMPLE_BUDGET /
                                                              (double)scene->drawables.count))
               : 0;
}

static bool rasterize_scene(Obstacles *obstacles, const Scene *scene, Error *error) {
    const CameraSpec *camera = &scene->spec.camera;
    const Ground ground = ground_for(scene_up(scene));
    const mat4s to_ground = ground_matrix(&ground);
    const vec3s eye = ground_from_world(&ground, camera->position);
    SceneState state = {0};
    bool ok = scene_state_fill(&state, scene, 0, error);
    const float height = eye.z - floor_height(&state, to_ground, eye, camera->wander->clearance);
    const Bounds zone = {VEC3(0, 0, eye.z + (KNEE_HEIGHT - 1) * height),
                         VEC3((float)obstacles->cell_count[0], (float)obstacles->cell_count[1],
                              eye.z + (HEAD_HEIGHT - 1) * height)};
    const float cells = (float)(1 / obstacles->cell_size);
    const mat4s to_grid = glms_mat4_mul(
        glms_translate(glms_scale_make(VEC3(cells, cells, 1)),
                       VEC3((float)-obstacles->origin[0], (float)-obstacles->origin[1], 0)),
        to_ground);
    const int samples = sample_count(scene);
    for (int sample = 0; ok && sample <= samples; sample++) {
        ok = sample == 0 || scene_state_sample(&state, scene, (double)sample / samples, error);
        for (size_t i = 0; ok && i < state.draws.count; i++) {
            const Draw *draw = &state.draws.items[i];
            if (scene->nodes.items[draw->node].is_obstacle && (sample == 0 || draw->changes)) {
                rasterize_draw(obstacles, draw, to_grid, zone);
            }
        }
    }
    scene_state_destroy(&state);
    return ok;
}

// Blocks every cell within `radius` cells of a blocked cell. The radius is far below 255, so
// distances fit in a byte.
static bool dilate(Obstacles *obstacles, double radius) {
    const long width = obstacles->cell_count[0];
    const long cells = width * obstacles->cell_count[1];
    // This holds each cell's distance to the nearest blocked cell in its column.
    uint8_t *rows_away = malloc((size_t)cells);
    if (!rows_away) {
        return false;
    }
    for (long i = 0; i < cells; i++) {
        rows_away[i] = obstacles->blocked[i] ? 0 : UINT8_MAX;
        if (i >= width && rows_away[i - width] + 1 < rows_away[i]) {
            rows_away[i] = (uint8_t)(rows_away[i - width] + 1);
        }
    }
    for (long i = cells - 1; i >= 0; i--) {
        if (i + width < cells && rows_away[i + width] + 1 < rows_away[i]) {
            rows_away[i] = (uint8_t)(rows_away[i + width] + 1);
        }
        if (rows_away[i] <= radius) {
            const long reach = (long)sqrt(radius * radius - rows_away[i] * rows_away[i]);
            const long column = i % width;
            for (long at = column > reach ? -reach : -column; at <= reach && column + at < width;
                 at++) {
                obstacles->blocked[i + at] = true;
            }
        }
    }
    free(rows_away);
    return true;
}

bool obstacles_create(Obstacles *obstacles, const Scene *scene, Error *error) {
    const WanderSpec *wander = scene->spec.camera.wander;
    const double clearance = wander->clearance;
    const vec2s size = glms_vec2_sub(wander->max, wander->min);
    *obstacles = (Obstacles){.cell_size = fmax(clearance / CELLS_PER_CLEARANCE,
                                               (fmaxf(size.x, size.y) + 2 * clearance) / MAX_SIDE)};
    const double border = clearance + obstacles->cell_size * SLACK_CELLS;
    for (int axis = 0; axis < 2; axis++) {
        obstacles->low[axis] = wander->min.raw[axis];
        obstacles->high[axis] = wander->max.raw[axis];
        obstacles->origin[axis] = obstacles->low[axis] - border;
        obstacles->cell_count[axis] =
            1 + (long)((size.raw[axis] + 2 * border) / obstacles->cell_size);
    }
    obstacles->blocked = calloc((size_t)(obstacles->cell_count[0] * obstacles->cell_count[1]), 1);
    const bool ok = (obstacles->blocked || FAIL_MEMORY(error)) &&
                    rasterize_scene(obstacles, scene, error) &&
                    (dilate(obstacles, border / obstacles->cell_size) || FAIL_MEMORY(error));
    if (!ok) {
        obstacles_destroy(obstacles);
    }
    return ok;
}

void obstacles_destroy(Obstacles *obstacles) {
    free(obstacles->blocked);
    obstacles->blocked = NULL;
}

bool obstacles_is_free(const Obstacles *obstacles, const double at[2]) {
    long cell[2];
    for (int axis = 0; axis < 2; axis++) {
        if (!(at[axis] >= obstacles->low[axis] && at[axis] <= obstacles->high[axis])) {
            return false;
        }
        cell[axis] = (long)((at[axis] - obstacles->origin[axis]) / obstacles->cell_size);
    }
    return !obstacles->blocked[cell[1] * obstacles->cell_count[0] + cell[0]];
}

double obstacles_free_distance(const Obstacles *obstacles, const double from[2], double heading,
                               double max_distance) {
    const double along[] = {cos(heading), sin(heading)};
    double free_distance = 0;
    for (int i = 1; free_distance < max_distance; i++) {
        const double next = fmin(i * obstacles->cell_size / 2, max_distance);
        const double at[] = {from[0] + along[0] * next, from[1] + along[1] * next};
        if (!obstacles_is_free(obstacles, at)) {
            break;
        }
        free_distance = next;
    }
    return free_distance;
}

bool obstacles_nearest_free(const Obstacles *obstacles, const double at[2], double found[2]) {
    double min_distance = INFINITY;
    for (long row = 0; row < obstacles->cell_count[1]; row++) {
        for (long column = 0; column < obstacles->cell_count[0]; column++) {
            const double center[] = {
                obstacles->origin[0] + ((double)column + 0.5) * obstacles->cell_size,
                obstacles->origin[1] + ((double)row + 0.5) * obstacles->cell_size};
            const double distance = hypot(center[0] - at[0], center[1] - at[1]);
            if (distance < min_distance && obstacles_is_free(obstacles, center)) {
                min_distance = distance;
                found[0] = center[0];
                found[1] = center[1];
            }
        }
    }
    return min_distance < INFINITY;
}
