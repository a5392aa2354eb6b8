#include "asset/shapes/tube.h"

#include "base/array.h"
#include "base/math/spline.h"

// The number of samples between two control points. A spline keeps only the samples at which its
// direction has changed by the minimum bend.
enum { CABLE_STEPS = 16, SPLINE_STEPS = 64 };
#define COS_MIN_BEND 0.9976F // 4 degrees

enum { MAX_VERTICES = 16000000 };

// A cross-section of the tube: a point on its centre line, with a ring of vertices around it.
typedef struct {
    vec3s center;
    vec3s tangent, side; // perpendicular unit vectors
    vec3s bend;          // the outgoing direction minus the incoming direction
    double distance;     // along the centre line, from the start
} Section;

typedef ARRAY(Section) Sections;

static bool add_section(Sections *sections, vec3s center) {
    Section section = {center};
    if (sections->count > 0) {
        const Section *last = &sections->items[sections->count - 1];
        const float length = glms_vec3_distance(last->center, center);
        if (length == 0) {
            return true;
        }
        section.distance = last->distance + length;
    }
    return ARRAY_PUSH(sections, section);
}

// Samples a parabola, which approximates a hanging cable unless it is very slack.
static bool add_cable(Sections *sections, vec3s from, vec3s to, vec3s sag) {
    bool ok = true;
    for (int i = 1; ok && i < CABLE_STEPS; i++) {
        const float t = (float)i / CABLE_STEPS;
        ok = add_section(sections, glms_vec3_add(glms_vec3_lerp(from, to, t),
                                                 glms_vec3_scale(sag, 4 * t * (1 - t))));
    }
    return ok;
}

static bool add_curve(Sections *sections, const Spline *spline, double from, double to) {
    vec3s kept;
    spline_at(spline, from, &kept);
    bool ok = true;
    for (int i = 1; ok && i < SPLINE_STEPS; i++) {
        vec3s tangent;
        const vec3s center = spline_at(spline, from + (to - from) * i / SPLINE_STEPS, &tangent);
        if (glms_vec3_dot(tangent, kept) < COS_MIN_BEND) {
            ok = add_section(sections, center);
            kept = tangent;
        }
    }
    return ok;
}

// Each section has one ring of vertices, and each cap has as many vertices as a ring.
static size_t vertices_for(const Tube *tube, size_t sections) {
    return (sections + (tube->closed ? 0 : 2)) * ((size_t)tube->segments + 1);
}

// Samples the centre line. The last section of a closed tube repeats the first.
static bool sample_center_line(const Tube *tube, const Spline *spline, Sections *sections) {
    const size_t spans = spline->point_count - !spline->closed;
    const size_t steps = spline->step_count / spans;
    bool ok = add_section(sections, spline->points[0]);
    for (size_t i = 0; ok && i < spans && vertices_for(tube, sections->count) <= MAX_VERTICES;
         i++) {
        const vec3s end = spline->points[(i + 1) % spline->point_count];
        ok =
            (glms_vec3_eq(tube->sag, 0) ? add_curve(sections, spline, spline->distances[i * steps],
                                                    spline->distances[(i + 1) * steps])
                                        : add_cable(sections, spline->points[i], end, tube->sag)) &&
            add_section(sections, end);
    }
    return ok;
}

static vec3s direction_after(const Section *section) {
    return normalize_or(glms_vec3_sub(section[1].center, section->center), VEC3(0, 1, 0));
}

// Applies the smallest rotation that takes `from` to `to` to the vector `side`, which is
// perpendicular to `from`.
static vec3s parallel_transport(vec3s side, vec3s from, vec3s to) {
    const vec3s halfway = normalize_or(glms_vec3_add(from, to), glms_vec3_zero());
    side = glms_vec3_sub(side, glms_vec3_scale(halfway, 2 * glms_vec3_dot(side, halfway)));
    // Orthonormalise again, so that rounding errors do not accumulate.
    return normalize_or(glms_vec3_sub(side, glms_vec3_scale(to, glms_vec3_dot(side, to))),
                        perpendicular_to(to));
}

// Gives the sections rotation-minimising frames, so that the tube does not twist.
static void orient(Section *sections, size_t count, bool closed) {
    const size_t last = count - 1;
    for (size_t i = 0; i < count; i++) {
        Section *section = &sections[i];
        const vec3s in = direction_after(&sections[i > 0 ? i - 1 : closed ? last - 1 : 0]);
        const vec3s out = direction_after(&sections[i < last ? i : closed ? 0 : last - 1]);
        section->tangent = normalize_or(glms_vec3_add(in, out), in);
        section->bend = glms_vec3_sub(out, in);
        section->side =
            i == 0
                ? perpendicular_to(section->tangent)
                : parallel_transport(parallel_transport(section[-1].side, section[-1].tangent, in),
                                     in, section->tangent);
    }
    if (!closed) {
        return;
    }
    // The frame of a non-planar loop ends up rotated from where it started. Spread the correction
    // evenly along the loop.
    const Section end = sections[last];
    const double twist =
        atan2((double)glms_vec3_dot(glms_vec3_cross(end.side, sections->side), end.tangent),
              (double)glms_vec3_dot(end.side, sections->side));
    for (size_t i = 1; i < last; i++) {
        const double degrees = twist * 180 / M_PI * sections[i].distance / end.distance;
        sections[i].side =
            glms_mat4_mulv3(rotation_about(sections[i].tangent, degrees), sections[i].side, 0);
    }
    sections[last].side = sections->side;
}

static void add_vertex(Mesh *mesh, vec3s position, vec3s normal, float u, float v) {
    mesh->positions[mesh->vertex_count] = position;
    mesh->normals[mesh->vertex_count] = glms_vec4(normal, 0);
    mesh->uvs[mesh->vertex_count++] = (vec2s){{u, v}};
}

static void add_triangle(Mesh *mesh, size_t a, size_t b, size_t c) {
    mesh->indices[mesh->index_count++] = (uint32_t)a;
    mesh->indices[mesh->index_count++] = (uint32_t)b;
    mesh->indices[mesh->index_count++] = (uint32_t)c;
}

static vec2s on_ring(const Tube *tube, size_t step) {
    const double angle =
        step == (size_t)tube->segments ? 0 : 2 * M_PI * (double)step / tube->segments;
    return (vec2s){{(float)cos(angle), (float)sin(angle)}};
}

static void add_ring(Mesh *mesh, const Tube *tube, const Section *section, double length) {
    const vec3s other = glms_vec3_cross(section->tangent, section->side);
    // A mitre: at a corner the ring is an ellipse, or the tube would be pinched there.
    const vec3s inwards = normalize_or(section->bend, section->side);
    const float stretch = 1 / sqrtf(fmaxf(1 - glms_vec3_norm2(section->bend) / 4, 0.25F)) - 1;
    for (size_t i = 0; i <= (size_t)tube->segments; i++) {
        const vec2s direction = on_ring(tube, i);
        const vec3s normal = glms_vec3_add(glms_vec3_scale(section->side, direction.x),
                                           glms_vec3_scale(other, direction.y));
        const vec3s spoke = glms_vec3_add(
            normal, glms_vec3_scale(inwards, stretch * glms_vec3_dot(normal, inwards)));
        add_vertex(mesh, glms_vec3_add(section->center, glms_vec3_scale(spoke, tube->radius)),
                   normal, (float)i / (float)tube->segments, (float)(section->distance / length));
    }
}

// `ring` is the first vertex of the section's ring. `facing` is -1 at the start and 1 at the end.
static void add_cap(Mesh *mesh, const Tube *tube, const Section *section, size_t ring,
                    float facing) {
    const size_t segments = (size_t)tube->segments;
    const size_t center = mesh->vertex_count;
    const vec3s normal = glms_vec3_scale(section->tangent, facing);
    add_vertex(mesh, section->center, normal, 0.5F, 0.5F);
    for (size_t i = 0; i < segments; i++) {
        const vec2s direction = on_ring(tube, i);
        add_vertex(mesh, mesh->positions[ring + i], normal, 0.5F + direction.x / 2,
                   0.5F + facing * direction.y / 2);
        const size_t rim[] = {center + 1 + i, center + 1 + (i + 1) % segments};
        add_triangle(mesh, center, rim[facing < 0], rim[facing > 0]);
    }
}

static bool sweep(const Tube *tube, Section *sections, size_t count, Mesh *mesh, Error *error) {
    const size_t ring = (size_t)tube->segments + 1;
    const size_t vertices = vertices_for(tube, count);
    mesh->positions = calloc(vertices, sizeof *mesh->positions);
    mesh->normals = calloc(vertices, sizeof *mesh->normals);
    mesh->uvs = calloc(vertices, sizeof *mesh->uvs);
    mesh->indices = calloc(vertices * 6, sizeof *mesh->indices);
    if (!mesh->positions || !mesh->normals || !mesh->uvs || !mesh->indices) {
        mesh_destroy(mesh);
        return FAIL_MEMORY(error);
    }
    orient(sections, count, tube->closed);
    for (size_t i = 0; i < count; i++) {
        add_ring(mesh, tube, &sections[i], sections[count - 1].distance);
        for (size_t at = i * ring; i > 0 && at + 1 < (i + 1) * ring; at++) {
            add_triangle(mesh, at - ring, at - ring + 1, at + 1);
            add_triangle(mesh, at - ring, at + 1, at);
        }
    }
    if (!tube->closed) {
        add_cap(mesh, tube, &sections[0], 0, -1);
        add_cap(mesh, tube, &sections[count - 1], (count - 1) * ring, 1);
    }
    mesh_finish(mesh);
    return true;
}

// The caller frees the sections, even after a failure.
static bool find_sections(const Tube *tube, Sections *sections, Error *error) {
    Arena arena = {0};
    Spline spline;
    const bool sampled =
        spline_create(&spline, tube->points, tube->point_count, tube->closed, &arena) &&
        (spline.length == 0 || sample_center_line(tube, &spline, sections));
    arena_free(&arena);
    if (!sampled) {
        return FAIL_MEMORY(error);
    }
    if (sections->count < 2) {
        return FAIL(error, STATUS_INPUT, "a tube needs at least two different points");
    }
    return vertices_for(tube, sections->count) <= MAX_VERTICES ||
           FAIL(error, STATUS_INPUT,
                "the tube would have over %d vertices; give it fewer points or segments",
                MAX_VERTICES);
}

bool tube_build(const Tube *tube, Mesh *mesh, Error *error) {
    Sections sections = {0};
    const bool ok = find_sections(tube, &sections, error) &&
                    sweep(tube, sections.items, sections.count, mesh, error);
    free(sections.items);
    return ok;
}

bool tube_count_vertices(const Tube *tube, size_t *vertices, Error *error) {
    Sections sections = {0};
    const bool ok = find_sections(tube, &sections, error);
    *vertices += vertices_for(tube, sections.count);
    free(sections.items);
    return ok;
}

size_t tube_max_vertices(const Tube *tube) {
    return vertices_for(tube, tube->point_count * SPLINE_STEPS + 1);
}

Hash tube_hash(const Tube *tube) {
    const float parameters[] = {tube->radius, (float)tube->segments, tube->closed};
    return hash_bytes(HASH_VALUE(HASH_VALUE(0, parameters), tube->sag), tube->points,
                      tube->point_count * sizeof *tube->points);
}
