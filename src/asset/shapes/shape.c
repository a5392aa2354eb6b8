#include "asset/shapes/shape.h"

#include "base/array.h"

// Normals interpolate unevenly over a quad with one end much narrower than the other. A cone is
// therefore made of rings that halve in size, until the triangles at the tip are too small to see.
enum { CONE_RINGS = 7 };

// The limit on a lathe's points times segments, which corresponds to 16 million triangles.
enum { MAX_LATHE_STEPS = 8000000 };

// A lathe's profile is shaded smoothly unless it bends by more than 40 degrees.
#define COS_HARD_EDGE 0.766F

// Running out of memory sets `failed`, which is checked once at the end.
typedef struct {
    ARRAY(vec3s) positions;
    ARRAY(vec4s) normals;
    ARRAY(vec2s) uvs;
    ARRAY(uint32_t) indices;
    int segments;
    size_t *vertex_total; // if not NULL, vertices are only counted, and nothing is allocated
    bool failed;
} Builder;

static void add_vertex(Builder *builder, vec3s position, vec3s normal, float u, float v) {
    if (!ARRAY_PUSH(&builder->positions, position) ||
        !ARRAY_PUSH(&builder->normals, glms_vec4(normal, 0)) ||
        !ARRAY_PUSH(&builder->uvs, (vec2s){{u, v}})) {
        builder->failed = true;
    }
}

static void add_triangle(Builder *builder, size_t a, size_t b, size_t c) {
    if (!ARRAY_PUSH(&builder->indices, (uint32_t)a) ||
        !ARRAY_PUSH(&builder->indices, (uint32_t)b) ||
        !ARRAY_PUSH(&builder->indices, (uint32_t)c)) {
        builder->failed = true;
    }
}

// Adds the face of a box of `size` on which u runs along `right` and v along `up`.
static void add_face(Builder *builder, vec3s size, vec3s right, vec3s up) {
    if (builder->vertex_total) {
        *builder->vertex_total += 4;
        return;
    }
    const vec3s normal = glms_vec3_cross(right, up);
    const size_t first = builder->positions.count;
    for (int corner = 0; corner < 4; corner++) {
        const float u = corner & 1 ? 1.0F : 0.0F;
        const float v = corner & 2 ? 1.0F : 0.0F;
        vec3s position = glms_vec3_scale(normal, 0.5F);
        position = glms_vec3_add(position, glms_vec3_scale(right, u - 0.5F));
        position = glms_vec3_add(position, glms_vec3_scale(up, v - 0.5F));
        add_vertex(builder, glms_vec3_mul(position, size), normal, u, v);
    }
    add_triangle(builder, first, first + 1, first + 3);
    add_triangle(builder, first, first + 3, first + 2);
}

static void add_plane(Builder *builder, const Shape *shape) {
    add_face(builder, VEC3(shape->size.x, 0, shape->size.z), VEC3(1, 0, 0), VEC3(0, 0, -1));
}

static void add_box(Builder *builder, const Shape *shape) {
    add_face(builder, shape->size, VEC3(0, 0, -1), VEC3(0, 1, 0));
    add_face(builder, shape->size, VEC3(0, 0, 1), VEC3(0, 1, 0));
    add_face(builder, shape->size, VEC3(1, 0, 0), VEC3(0, 0, -1));
    add_face(builder, shape->size, VEC3(1, 0, 0), VEC3(0, 0, 1));
    add_face(builder, shape->size, VEC3(1, 0, 0), VEC3(0, 1, 0));
    add_face(builder, shape->size, VEC3(-1, 0, 0), VEC3(0, 1, 0));
}

// Returns the cosine and sine of 2 pi step / steps. They are exact at multiples of 90 degrees, so
// that seams and poles close.
static vec2s on_circle(int step, int steps) {
    static const vec2s QUARTERS[] = {{{1, 0}}, {{0, 1}}, {{-1, 0}}, {{0, -1}}};
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): see check_segments
    if (step * 4 % steps == 0) {
        return QUARTERS[step * 4 / steps % 4];
    }
    const double angle = 2 * M_PI * step / steps;
    return (vec2s){{(float)cos(angle), (float)sin(angle)}};
}

// A point of the profile, which becomes a ring of vertices when it is revolved about the Y axis.
typedef struct {
    float radius, y;
    vec2s normal; // the radial and Y components
    float v;
    bool is_cap; // use planar UVs like a box's top or bottom, instead of the angle and `v`
} Ring;

// u starts at the back, so that the middle of a texture faces +Z.
static void add_ring(Builder *builder, Ring ring) {
    const bool is_point = ring.radius == 0;
    if (builder->vertex_total) {
        *builder->vertex_total += (size_t)builder->segments + !is_point;
        return;
    }
    for (int i = 0; i < builder->segments + !is_point; i++) {
        // A ring of radius 0 has one vertex per triangle, at the angle halfway between the
        // triangle's other two vertices.
        const int half_steps = 2 * i + is_point;
        const vec2s direction = on_circle(half_steps, 2 * builder->segments);
        const float x = -direction.y;
        const float z = -direction.x;
        const vec3s position =
            is_point ? VEC3(0, ring.y, 0) : VEC3(x * ring.radius, ring.y, z * ring.radius);
        const vec3s normal = VEC3(x * ring.normal.x, ring.normal.y, z * ring.normal.x);
        if (ring.is_cap) {
            const float uv_radius = is_point ? 0 : 0.5F;
            add_vertex(builder, position, normal, 0.5F + x * uv_radius,
                       0.5F - z * uv_radius * normal.y);
        } else {
            const float u = (float)half_steps / (float)(2 * builder->segments);
            add_vertex(builder, position, normal, u, ring.v);
        }
    }
}

// Adds `ring` and joins it to `last`, which must be the previous ring added. The surface faces
// outwards where the profile runs upwards.
static Ring sweep_to(Builder *builder, Ring last, Ring ring) {
    const size_t segments = (size_t)builder->segments;
    const size_t upper = builder->positions.count;
    const size_t lower = upper - segments - (last.radius != 0);
    add_ring(builder, ring);
    for (size_t i = 0; i < segments && !builder->vertex_total; i++) {
        if (last.radius != 0) {
            add_triangle(builder, lower + i, lower + i + 1, upper + i + (ring.radius != 0));
        }
        if (ring.radius != 0) {
            add_triangle(builder, lower + i, upper + i + 1, upper + i);
        }
    }
    return ring;
}

static void add_band(Builder *builder, Ring from, Ring to) {
    add_ring(builder, from);
    sweep_to(builder, from, to);
}

static void add_cap(Builder *builder, float radius, float y, bool top) {
    const Ring center = {.y = y, .normal = {{0, top ? 1 : -1}}, .is_cap = true};
    Ring rim = center;
    rim.radius = radius;
    add_band(builder, top ? rim : center, top ? center : rim);
}

static void add_sphere(Builder *builder, const Shape *shape) {
    const int bands = (shape->segments + 3) / 4 * 2; // even, to have an equator
    Ring last = {.y = -shape->radius, .normal = {{0, -1}}};
    add_ring(builder, last);
    for (int i = 1; i <= bands; i++) {
        const vec2s direction = on_circle(i, 2 * bands);
        const Ring ring = {.radius = shape->radius * direction.y,
                           .y = shape->radius * -direction.x,
                           .normal = {{direction.y, -direction.x}},
                           .v = (float)i / (float)bands};
        last = sweep_to(builder, last, ring);
    }
}

static void add_cylinder(Builder *builder, const Shape *shape) {
    const float top = shape->height / 2;
    add_band(builder, (Ring){.radius = shape->radius, .y = -top, .normal = {{1, 0}}},
             (Ring){.radius = shape->radius, .y = top, .normal = {{1, 0}}, .v = 1});
    add_cap(builder, shape->radius, -top, false);
    add_cap(builder, shape->radius, top, true);
}

static void add_cone(Builder *builder, const Shape *shape) {
    const vec3s slope = normalize_or(VEC3(shape->height, shape->radius, 0), VEC3(0, 1, 0));
    Ring last = {.radius = shape->radius, .y = -shape->height / 2, .normal = {{slope.x, slope.y}}};
    add_cap(builder, last.radius, last.y, false);
    add_ring(builder, last);
    for (int i = 1; i <= CONE_RINGS; i++) {
        const float fraction = i < CONE_RINGS ? ldexpf(1, -i) : 0;
        const Ring ring = {.radius = shape->radius * fraction,
                           .y = shape->height * (0.5F - fraction),
                           .normal = last.normal,
                           .v = 1 - fraction};
        last = sweep_to(builder, last, ring);
    }
}

// v starts on the inside, where the seam shows least.
static Ring torus_ring(const Shape *shape, int step, int steps) {
    const vec2s normal = glms_vec2_negate(on_circle(step, steps));
    return (Ring){.radius = shape->radius + shape->tube_radius * normal.x,
                  .y = shape->tube_radius * normal.y,
                  .normal = normal,
                  .v = (float)step / (float)steps};
}

static void add_torus(Builder *builder, const Shape *shape) {
    const int steps = (shape->segments + 7) / 8 * 4; // a multiple of 4, to hit the tube's extremes
    Ring last = torus_ring(shape, 0, steps);
    add_ring(builder, last);
    for (int i = 1; i <= steps; i++) {
        last = sweep_to(builder, last, torus_ring(shape, i, steps));
    }
}

// Returns the normal of the profile edge from from[0] to from[1].
static vec2s profile_normal(const vec2s *from) {
    const vec3s normal =
        normalize_or(VEC3(from[1].y - from->y, from->x - from[1].x, 0), VEC3(1, 0, 0));
    return (vec2s){{normal.x, normal.y}};
}

// Makes the ring at one end of the profile edge that starts at `index`. Returns true if the
// adjacent edge shares the ring's normal.
static bool lathe_ring(const vec2s *points, size_t count, size_t index, bool far_end, Ring *ring) {
    const vec2s point = points[index + far_end];
    const vec2s own = profile_normal(&points[index]);
    const size_t edge_count = count - 1;
    const bool at_end = far_end ? index + 1 == edge_count : index == 0;
    *ring = (Ring){.radius = point.x, .y = point.y, .normal = own};
    if (point.x != 0 && at_end && !glms_vec2_eqv(points[0], points[edge_count])) {
        return false;
    }
    // On the axis, the profile meets its own mirror image.
    const vec2s other =
        point.x == 0
            ? (vec2s){{-own.x, own.y}}
            : profile_normal(&points[(index + (far_end ? 1 : edge_count - 1)) % edge_count]);
    const bool smooth = glms_vec2_dot(own, other) >= COS_HARD_EDGE;
    ring->normal = smooth ? glms_vec2_normalize(glms_vec2_add(own, other)) : own;
    return smooth && point.x != 0;
}

// Consecutive points must be distinct.
static void add_lathe(Builder *builder, const vec2s *points, size_t count) {
    double length = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        length += glms_vec2_distance(points[i], points[i + 1]);
    }
    double covered = 0;
    bool joined = false;
    for (size_t i = 0; i + 1 < count; i++) {
        Ring from;
        Ring to;
        lathe_ring(points, count, i, false, &from);
        const bool joins_next = lathe_ring(points, count, i, true, &to);
        from.v = (float)(covered / length);
        covered += glms_vec2_distance(points[i], points[i + 1]);
        to.v = (float)(covered / length);
        if (joined) {
            sweep_to(builder, from, to);
        } else if (from.radius != 0 || to.radius != 0) {
            add_band(builder, from, to);
        }
        joined = joins_next;
    }
}

static bool check_segments(int segments, Error *error) {
    return (segments >= 3 && segments <= MAX_SEGMENTS) ||
           FAIL(error, STATUS_INPUT, "a round shape takes 3 to %d segments, not %d", MAX_SEGMENTS,
                segments);
}

// Transfers ownership of the builder's arrays to the mesh.
static bool finish(const Builder *builder, Mesh *mesh, Error *error) {
    *mesh = (Mesh){.vertex_count = builder->positions.count,
                   .index_count = builder->indices.count,
                   .positions = builder->positions.items,
                   .normals = builder->normals.items,
                   .uvs = builder->uvs.items,
                   .indices = builder->indices.items};
    if (builder->failed) {
        mesh_destroy(mesh);
        return FAIL_MEMORY(error);
    }
    mesh_finish(mesh);
    return true;
}

static bool add_shape(Builder *builder, const Shape *shape, Error *error) {
    static void (*const ADD[])(Builder * builder, const Shape *shape) = {
        [SHAPE_BOX] = add_box,           [SHAPE_SPHERE] = add_sphere, [SHAPE_PLANE] = add_plane,
        [SHAPE_CYLINDER] = add_cylinder, [SHAPE_CONE] = add_cone,     [SHAPE_TORUS] = add_torus,
    };
    if (shape->kind >= COUNT_OF(ADD)) {
        return FAIL(error, STATUS_INPUT, "this shape needs a list of points");
    }
    const bool is_round = shape->kind != SHAPE_BOX && shape->kind != SHAPE_PLANE;
    if (is_round && !check_segments(shape->segments, error)) {
        return false;
    }
    ADD[shape->kind](builder, shape);
    return true;
}

bool shape_build(const Shape *shape, Mesh *mesh, Error *error) {
    Builder builder = {.segments = shape->segments};
    const bool ok = add_shape(&builder, shape, error) && finish(&builder, mesh, error);
    mesh->is_box = ok && shape->kind == SHAPE_BOX;
    return ok;
}

bool shape_count_vertices(const Shape *shape, size_t *vertices, Error *error) {
    return add_shape(&(Builder){.segments = shape->segments, .vertex_total = vertices}, shape,
                     error);
}

static bool add_profile(Builder *builder, const vec2s *profile, size_t count, Error *error) {
    const int segments = builder->segments;
    if (!check_segments(segments, error)) {
        return false;
    }
    if (count > MAX_LATHE_STEPS / (size_t)segments) {
        return FAIL(error, STATUS_INPUT, "%zu points x %d segments are over the limit of %d", count,
                    segments, MAX_LATHE_STEPS);
    }
    vec2s *points = calloc(count + 1, sizeof *points);
    if (!points) {
        return FAIL_MEMORY(error);
    }
    size_t distinct = 0;
    bool off_axis = false;
    for (size_t i = 0; i < count; i++) {
        if (distinct == 0 || glms_vec2_distance(profile[i], points[distinct - 1]) > 0) {
            points[distinct++] = profile[i];
            off_axis |= profile[i].x != 0;
        }
    }
    if (distinct < 2 || !off_axis) {
        free(points);
        return FAIL(error, STATUS_INPUT,
                    "a lathe needs at least two different points, one with a radius above 0");
    }
    add_lathe(builder, points, distinct);
    free(points);
    return true;
}

bool lathe_build(const vec2s *profile, size_t count, int segments, Mesh *mesh, Error *error) {
    Builder builder = {.segments = segments};
    return add_profile(&builder, profile, count, error) && finish(&builder, mesh, error);
}

bool lathe_count_vertices(const vec2s *profile, size_t count, int segments, size_t *vertices,
                          Error *error) {
    return add_profile(&(Builder){.segments = segments, .vertex_total = vertices}, profile, count,
                       error);
}
