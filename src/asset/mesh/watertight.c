#include "asset/mesh/watertight.h"

#include "asset/mesh/weld.h"

#include <stdlib.h>

// A mesh is treated as open if one vertex ever has more unmatched edges than this.
enum { MAX_SEARCH = 64 };

// Pairs up half-edges. An edge is identified by the position in Mesh.indices of its first corner.
// List links store that number plus 1, and 0 ends a list.
typedef struct {
    const Mesh *mesh;
    uint32_t *welded;     // for each vertex, the first vertex at the same position
    uint32_t *open_edges; // for each welded vertex, the list of unmatched edges that start there
    uint32_t *next;       // for each edge, the next edge in its list
    uint32_t *parents;    // union-find over triangles; each set is a connected component
} EdgeMatcher;

static uint32_t find_root(uint32_t *parents, uint32_t triangle) {
    while (parents[triangle] != triangle) {
        triangle = parents[triangle] = parents[parents[triangle]];
    }
    return triangle;
}

static uint32_t edge_end(const EdgeMatcher *matcher, uint32_t edge) {
    return matcher->welded[matcher->mesh->indices[edge % 3 == 2 ? edge - 2 : edge + 1]];
}

// Pairs an edge with an opposite edge. If there is none yet, the edge is listed and counted as
// unmatched. Returns false if the search limit is exceeded.
static bool match_edge(const EdgeMatcher *matcher, uint32_t edge, size_t *unmatched) {
    const uint32_t from = matcher->welded[matcher->mesh->indices[edge]];
    const uint32_t to = edge_end(matcher, edge);
    if (from == to) {
        return true;
    }
    uint32_t *link = &matcher->open_edges[to];
    for (int searched = 0; *link; link = &matcher->next[*link - 1]) {
        if (edge_end(matcher, *link - 1) == from) {
            const uint32_t a = find_root(matcher->parents, edge / 3);
            const uint32_t b = find_root(matcher->parents, (*link - 1) / 3);
            matcher->parents[a > b ? a : b] = a > b ? b : a;
            *link = matcher->next[*link - 1];
            --*unmatched;
            return true;
        }
        if (++searched > MAX_SEARCH) {
            return false;
        }
    }
    matcher->next[edge] = matcher->open_edges[from];
    matcher->open_edges[from] = edge + 1;
    ++*unmatched;
    return true;
}

static bool is_closed(const EdgeMatcher *matcher) {
    size_t unmatched = 0;
    for (uint32_t edge = 0; edge < matcher->mesh->index_count; edge++) {
        if (edge % 3 == 0) {
            matcher->parents[edge / 3] = edge / 3;
        }
        if (!match_edge(matcher, edge, &unmatched)) {
            return false;
        }
    }
    return unmatched == 0;
}

// The mesh, scaled so that its bounding box is `side` units wide on each axis. Test rays run
// parallel to each axis, through the integer coordinates 1 to `side` of the other two axes.
typedef struct {
    const Mesh *mesh;
    vec3s *points;
    int side;
} Grid;

// The minimum thickness of a solid, in grid units. Either side of a thinner sheet might be visible.
#define MIN_THICKNESS 1e-4F

static void fill_grid(const Grid *grid) {
    // The offset keeps rays off the middle and the diagonals of the box, where symmetrical meshes
    // have edges.
    const vec3s offset = VEC3(0.4142F, 0.618F, 0.2679F);
    const Bounds box = grid->mesh->bounds;
    const vec3s scale = glms_vec3_div(glms_vec3_fill((float)grid->side),
                                      glms_vec3_maxv(bounds_size(box), glms_vec3_fill(1e-30F)));
    for (size_t i = 0; i < grid->mesh->vertex_count; i++) {
        const vec3s from_corner = glms_vec3_sub(grid->mesh->positions[i], box.min);
        grid->points[i] = glms_vec3_muladd(from_corner, scale, offset);
    }
}

// A closed component faces outwards if its signed volume is positive and greater than that of a
// sheet of the minimum thickness. `volumes` must hold a zero for each triangle.
static bool components_face_outwards(const Grid *grid, uint32_t *parents, double *volumes) {
    const uint32_t count = (uint32_t)mesh_triangle_count(grid->mesh);
    const uint32_t *indices = grid->mesh->indices;
    for (uint32_t i = 0; i < count; i++) {
        // Measure from a vertex of the component, so that rounding cannot hide a small component.
        const size_t component = find_root(parents, i);
        const uint32_t *at = indices + (size_t)i * 3;
        const vec3s first = grid->points[at[0]];
        const vec3s area = glms_vec3_cross(glms_vec3_sub(grid->points[at[1]], first),
                                           glms_vec3_sub(grid->points[at[2]], first));
        volumes[component] +=
            glms_vec3_dot(glms_vec3_sub(first, grid->points[indices[component * 3]]), area) -
            MIN_THICKNESS * glms_vec3_norm(area);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (volumes[i] < 0) {
            return false;
        }
    }
    return true;
}

// The first and last hits along a ray. Index 0 is for triangles that face the negative direction of
// the ray's axis, and index 1 for those that face the positive direction.
typedef struct {
    float first[2], last[2];
} Ray;

static void intersect_ray(Ray *ray, const vec3s corners[3], int axis, vec2s point) {
    vec2s at[3];
    vec3s heights;
    for (int c = 0; c < 3; c++) {
        at[c] = (vec2s){
            {corners[c].raw[(axis + 1) % 3] - point.x, corners[c].raw[(axis + 2) % 3] - point.y}};
        heights.raw[c] = corners[c].raw[axis];
    }
    const vec3s weights = VEC3(glms_vec2_cross(at[1], at[2]), glms_vec2_cross(at[2], at[0]),
                               glms_vec2_cross(at[0], at[1]));
    const bool up = glms_vec3_min(weights) >= 0;
    if (up != (glms_vec3_max(weights) <= 0)) {
        const float height = glms_vec3_dot(weights, heights) / glms_vec3_hadd(weights);
        ray->first[up] = glm_min(ray->first[up], height);
        ray->last[up] = glm_max(ray->last[up], height);
    }
}

// Intersects a triangle with the rays that cross its bounding box. Returns the number of rays
// tested.
static size_t intersect_rays(const Grid *grid, Ray *rays, const uint32_t *at) {
    const vec3s corners[] = {grid->points[at[0]], grid->points[at[1]], grid->points[at[2]]};
    int low[5];
    int end[5];
    for (int i = 0; i < 5; i++) {
        const int k = i % 3;
        low[i] = (int)glm_min(corners[0].raw[k], glm_min(corners[1].raw[k], corners[2].raw[k]));
        end[i] = (int)glm_max(corners[0].raw[k], glm_max(corners[1].raw[k], corners[2].raw[k]));
    }
    size_t tried = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int columns = end[axis + 1] - low[axis + 1];
        for (int i = 0; i < columns * (end[axis + 2] - low[axis + 2]); i++, tried++) {
            const int x = low[axis + 1] + i % columns;
            const int y = low[axis + 2] + i / columns;
            intersect_ray(&rays[(axis * grid->side + y) * grid->side + x], corners, axis,
                          (vec2s){{(float)x + 1, (float)y + 1}});
        }
    }
    return tried;
}

// Returns whether each ray hits a front face first, from both directions. This finds the inside-out
// lobes of a component that intersects itself.
static bool rays_hit_front_faces(const Grid *grid, Ray *rays, size_t count) {
    for (size_t i = 0; i < count; i++) {
        rays[i] = (Ray){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    }
    // Give up on meshes with many long diagonal triangles, which take longer to check than to draw.
    const size_t max_tests = 16 * (grid->mesh->index_count + count);
    size_t tried = 0;
    for (size_t i = 0; i < grid->mesh->index_count; i += 3) {
        tried += intersect_rays(grid, rays, grid->mesh->indices + i);
        if (tried > max_tests) {
            return false;
        }
    }
    for (const Ray *ray = rays; ray < rays + count; ray++) {
        if (ray->first[1] < ray->first[0] + MIN_THICKNESS ||
            ray->last[0] > ray->last[1] - MIN_THICKNESS) {
            return false;
        }
    }
    return true;
}

static bool check_orientation(const EdgeMatcher *matcher, bool *is_watertight) {
    const Mesh *mesh = matcher->mesh;
    const size_t triangles = mesh->index_count / 3;
    const Grid grid = {mesh, calloc(mesh->vertex_count, sizeof(vec3s)),
                       (int)glm_clamp(sqrtf((float)triangles), 8, 32)};
    const size_t ray_count = 3 * (size_t)grid.side * (size_t)grid.side;
    double *volumes = calloc(triangles, sizeof *volumes);
    Ray *rays = calloc(ray_count, sizeof *rays);
    const bool ok = grid.points && volumes && rays;
    if (ok) {
        fill_grid(&grid);
        *is_watertight = components_face_outwards(&grid, matcher->parents, volumes) &&
                         rays_hit_front_faces(&grid, rays, ray_count);
    }
    free(grid.points);
    free(volumes);
    free(rays);
    return ok;
}

// A quick test that rejects most open meshes before the expensive checks: the area vectors of a
// closed surface sum to zero.
static bool has_net_area(const Mesh *mesh) {
    const float scale = 1 / fmaxf(bounds_radius(mesh->bounds), 1e-30F);
    double sum[3] = {0};
    double total = 0;
    for (const uint32_t *at = mesh->indices; at < mesh->indices + mesh->index_count; at += 3) {
        const vec3s first = mesh->positions[at[0]];
        const vec3s area =
            glms_vec3_cross(glms_vec3_scale(glms_vec3_sub(mesh->positions[at[1]], first), scale),
                            glms_vec3_scale(glms_vec3_sub(mesh->positions[at[2]], first), scale));
        for (int i = 0; i < 3; i++) {
            sum[i] += area.raw[i];
            total += fabsf(area.raw[i]);
        }
    }
    return fabs(sum[0]) + fabs(sum[1]) + fabs(sum[2]) > 1e-4 * total;
}

bool mesh_check_watertight(const Mesh *mesh, bool *is_watertight) {
    *is_watertight = false;
    if (!isfinite(glms_vec3_hadd(bounds_size(mesh->bounds))) || has_net_area(mesh)) {
        return true;
    }
    const EdgeMatcher matcher = {mesh, calloc(mesh->vertex_count, sizeof(uint32_t)),
                                 calloc(mesh->vertex_count, sizeof(uint32_t)),
                                 calloc(mesh->index_count, sizeof(uint32_t)),
                                 calloc(mesh->index_count / 3, sizeof(uint32_t))};
    const bool ok = matcher.welded && matcher.open_edges && matcher.next && matcher.parents &&
                    weld_positions(mesh->positions, mesh->vertex_count, matcher.welded) &&
                    (!is_closed(&matcher) || check_orientation(&matcher, is_watertight));
    free(matcher.welded);
    free(matcher.open_edges);
    free(matcher.next);
    free(matcher.parents);
    return ok;
}
