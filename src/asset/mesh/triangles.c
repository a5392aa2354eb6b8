// Most vertices of a large mesh are smooth, and get their normal from one sum. Only the triangles
// that touch a crease are copied into a FaceSet, which decides how to split their vertices.
#include "asset/mesh/triangles.h"

#include "asset/mesh/faces_measure.h"
#include "asset/mesh/weld.h"
#include "base/threads.h"

#include <string.h>

// Smaller meshes are not worth a thread.
enum { VERTICES_PER_THREAD = 1 << 14 };

static void copy_vertex(Mesh *mesh, size_t to, size_t from) {
    mesh->positions[to] = mesh->positions[from];
    if (mesh->normals) {
        mesh->normals[to] = mesh->normals[from];
    }
    if (mesh->uvs) {
        mesh->uvs[to] = mesh->uvs[from];
    }
    if (mesh->colors) {
        mesh->colors[to] = mesh->colors[from];
    }
}

bool triangles_drop_unused(Mesh *mesh) {
    uint32_t *moved = calloc(mesh->vertex_count, sizeof *moved);
    if (!moved) {
        return false;
    }
    for (size_t i = 0; i < mesh->index_count; i++) {
        moved[mesh->indices[i]] = 1;
    }
    uint32_t count = 0;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        if (moved[i] && count != i) {
            copy_vertex(mesh, count, i);
        }
        moved[i] = moved[i] ? count++ : 0;
    }
    for (size_t i = 0; count < mesh->vertex_count && i < mesh->index_count; i++) {
        mesh->indices[i] = moved[mesh->indices[i]];
    }
    mesh->vertex_count = count;
    free(moved);
    return true;
}

typedef enum { SMOOTH, CREASE, CREASE_ASSIGNED } VertexState;

// Each job owns a range of vertices, and visits their triangles in the mesh's order. The sums are
// therefore the same for any number of jobs.
typedef struct {
    Mesh *mesh;
    const uint32_t *welded; // by vertex, or NULL if no two coincide
    uint8_t *states;        // a VertexState by vertex, or NULL for rough normals
    size_t jobs;
} Smoother;

typedef struct {
    uint32_t vertices[3];
    bool owned[3];
    Vec3d a, b, area; // the edges from the first corner, and their cross product
} Triangle;

// Returns false if the triangle has no vertex in the range.
static inline __attribute__((always_inline)) bool
read_triangle(const Smoother *smoother, size_t first_index, IndexRange range, Triangle *triangle) {
    const uint32_t *corner = &smoother->mesh->indices[first_index];
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        triangle->vertices[i] = smoother->welded ? smoother->welded[corner[i]] : corner[i];
        triangle->owned[i] = triangle->vertices[i] - range.first < range.end - range.first;
    }
    if (!triangle->owned[0] && !triangle->owned[1] && !triangle->owned[2]) {
        return false;
    }
    const vec3s *positions = smoother->mesh->positions;
    triangle->a = vector_between(positions[corner[0]], positions[corner[1]]);
    triangle->b = vector_between(positions[corner[0]], positions[corner[2]]);
    triangle->area = cross(triangle->a, triangle->b);
    return true;
}

static inline void add_weighted(vec4s *sum, vec3s normal, float weight) {
    *sum = (vec4s){{sum->x + normal.x * weight, sum->y + normal.y * weight,
                    sum->z + normal.z * weight, sum->w + weight}};
}

// Sums the normals in xyz, and their weights in w.
static void sum_normals(const Smoother *smoother, IndexRange range) {
    const Mesh *mesh = smoother->mesh;
    for (size_t i = 0; i < mesh->index_count; i += 3) {
        Triangle t;
        const double sine = read_triangle(smoother, i, range, &t) ? sqrt(dot(t.area, t.area)) : 0;
        if (sine == 0) {
            continue;
        }
        const vec3s normal = scaled(t.area, 1 / sine);
        float weights[3] = {1, 1, 1};
        if (smoother->states) {
            weights[0] = fast_atan2(sine, dot(t.a, t.b));
            weights[1] = fast_atan2(sine, dot(t.a, t.a) - dot(t.a, t.b));
            weights[2] = glm_max(GLM_PIf - weights[0] - weights[1], MIN_ANGLE);
        }
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            if (t.owned[k]) {
                add_weighted(&mesh->normals[t.vertices[k]], normal, weights[k]);
            }
        }
    }
}

// It may also mark a vertex that is just within the limit, which only costs time.
static void mark_creases(const Smoother *smoother, IndexRange range) {
    const Mesh *mesh = smoother->mesh;
    for (size_t i = 0; i < mesh->index_count; i += 3) {
        Triangle t;
        if (!read_triangle(smoother, i, range, &t)) {
            continue;
        }
        const double limit = (COS_HALF_CREASE + 1e-5) * sqrt(dot(t.area, t.area));
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            const vec4s *mean = &mesh->normals[t.vertices[k]];
            if (t.owned[k] && dot(t.area, (Vec3d){mean->x, mean->y, mean->z}) < limit) {
                smoother->states[t.vertices[k]] = CREASE;
            }
        }
    }
}

static void smooth_range(void *context, size_t job) {
    const Smoother *smoother = context;
    const Mesh *mesh = smoother->mesh;
    const IndexRange range = {mesh->vertex_count * job / smoother->jobs,
                              mesh->vertex_count * (job + 1) / smoother->jobs};
    memset(mesh->normals + range.first, 0, (range.end - range.first) * sizeof *mesh->normals);
    sum_normals(smoother, range);
    for (size_t i = range.first; i < range.end; i++) {
        const vec3s sum = glms_vec3(mesh->normals[i]);
        const float length = glms_vec3_norm(sum);
        const bool usable = length > 1e-3F * mesh->normals[i].w;
        mesh->normals[i] = glms_vec4(usable ? glms_vec3_divs(sum, length) : VEC3(0, 1, 0), 0);
    }
    if (smoother->states) {
        mark_creases(smoother, range);
    }
}

static bool smooth(Smoother *smoother) {
    Mesh *mesh = smoother->mesh;
    const size_t useful = 1 + mesh->vertex_count / VERTICES_PER_THREAD;
    smoother->jobs = useful < thread_count() ? useful : thread_count();
    mesh->normals = reallocarray(NULL, mesh->vertex_count, sizeof *mesh->normals);
    if (mesh->normals) {
        parallel_for(smoother->jobs, smooth_range, smoother);
    }
    return mesh->normals != NULL;
}

bool triangles_add_rough_normals(Mesh *mesh) {
    return smooth(&(Smoother){mesh});
}

// Gives coincident vertices one normal, and makes the triangles use the first of identical ones.
static void merge_duplicates(Mesh *mesh, uint32_t *welded, uint8_t *states) {
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const uint32_t first = welded[i];
        mesh->normals[i] = mesh->normals[first];
        states[i] = states[first];
        const bool same = glms_vec3_eqv(mesh->positions[i], mesh->positions[first]) &&
                          (!mesh->uvs || glms_vec2_eqv(mesh->uvs[i], mesh->uvs[first])) &&
                          (!mesh->colors || glms_vec4_eqv(mesh->colors[i], mesh->colors[first]));
        welded[i] = same ? first : i;
    }
    for (size_t i = 0; i < mesh->index_count; i++) {
        mesh->indices[i] = welded[mesh->indices[i]];
    }
}

typedef struct {
    FaceSet set;
    ARRAY(uint32_t) firsts;  // by face: where its indices start in the mesh
    ARRAY(Corner) additions; // new vertices: the one to copy as `position`, and a normal of `set`
} Creases;

// `copies` starts as zeros, and gets each vertex's position in the set, plus 1.
static bool collect_creases(const Mesh *mesh, const uint8_t *states, uint32_t *copies,
                            Creases *creases) {
    FaceSet *set = &creases->set;
    // The size of the whole mesh decides which faces count as tiny.
    Bounds bounds = BOUNDS_EMPTY;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        bounds = bounds_with_point(bounds, mesh->positions[i]);
    }
    bool ok = ARRAY_PUSH(&set->positions, bounds.min) && ARRAY_PUSH(&set->positions, bounds.max);
    for (size_t i = 0; ok && i < mesh->index_count; i += 3) {
        const uint32_t *corner = &mesh->indices[i];
        if ((states[corner[0]] | states[corner[1]] | states[corner[2]]) == SMOOTH) {
            continue;
        }
        ok =
            ARRAY_PUSH(&creases->firsts, (uint32_t)i) &&
            ARRAY_PUSH(&set->faces, (Face){(uint32_t)set->corners.count, 3, 0, SMOOTHING_BY_ANGLE});
        for (int k = 0; ok && k < 3; k++) {
            if (!copies[corner[k]]) {
                ok = ARRAY_PUSH(&set->positions, mesh->positions[corner[k]]);
                copies[corner[k]] = (uint32_t)set->positions.count;
            }
            ok = ok &&
                 ARRAY_PUSH(&set->corners, (Corner){copies[corner[k]] - 1, NO_INDEX, NO_INDEX});
        }
    }
    return ok;
}

// The first normal at a crease stays in its vertex, and each further one needs a new vertex.
static bool assign_creases(Mesh *mesh, uint8_t *states, Creases *creases) {
    const FaceSet *set = &creases->set;
    struct {
        uint32_t from, to; // the last vertex that needed this normal, plus 1, and what it became
    } *uses = calloc(set->normals.count + 1, sizeof *uses);
    bool ok = uses != NULL;
    for (size_t i = 0; ok && i < set->corners.count; i++) {
        uint32_t *index = &mesh->indices[creases->firsts.items[i / 3] + i % 3];
        const uint32_t vertex = *index;
        const uint32_t normal = set->corners.items[i].normal;
        if (states[vertex] == SMOOTH) {
            continue;
        }
        if (states[vertex] == CREASE) {
            states[vertex] = CREASE_ASSIGNED;
            mesh->normals[vertex] = glms_vec4(set->normals.items[normal], 0);
            uses[normal].to = vertex;
        } else if (uses[normal].from != vertex + 1) {
            uses[normal].to = (uint32_t)(mesh->vertex_count + creases->additions.count);
            ok = ARRAY_PUSH(&creases->additions, (Corner){vertex, NO_INDEX, normal});
        }
        uses[normal].from = vertex + 1;
        *index = uses[normal].to;
    }
    free(uses);
    return ok;
}

// Leaves a NULL array alone. On failure, it clears *ok and returns the old array.
static void *resized(void *items, size_t count, size_t item_size, bool *ok) {
    void *grown = items ? reallocarray(items, count, item_size) : NULL;
    *ok = *ok && (grown || !items);
    return grown ? grown : items;
}

static bool split_creases(Mesh *mesh, uint8_t *states, uint32_t *scratch) {
    Creases creases = {0};
    memset(scratch, 0, mesh->vertex_count * sizeof *scratch);
    bool ok = collect_creases(mesh, states, scratch, &creases) && faces_add_normals(&creases.set) &&
              assign_creases(mesh, states, &creases);
    const size_t count = mesh->vertex_count + creases.additions.count;
    mesh->positions = resized(mesh->positions, count, sizeof *mesh->positions, &ok);
    mesh->normals = resized(mesh->normals, count, sizeof *mesh->normals, &ok);
    mesh->uvs = resized(mesh->uvs, count, sizeof *mesh->uvs, &ok);
    mesh->colors = resized(mesh->colors, count, sizeof *mesh->colors, &ok);
    for (size_t i = 0; ok && i < creases.additions.count; i++) {
        const Corner addition = creases.additions.items[i];
        copy_vertex(mesh, mesh->vertex_count, addition.position);
        mesh->normals[mesh->vertex_count++] =
            glms_vec4(creases.set.normals.items[addition.normal], 0);
    }
    faces_destroy(&creases.set);
    free(creases.firsts.items);
    free(creases.additions.items);
    return ok;
}

bool triangles_add_normals(Mesh *mesh) {
    const size_t count = mesh->vertex_count;
    uint32_t *welded = reallocarray(NULL, count, sizeof *welded);
    uint8_t *states = calloc(count, 1);
    bool ok = welded && states && weld_positions(mesh->positions, count, welded);
    bool has_duplicates = false;
    for (size_t i = 0; ok && i < count; i++) {
        has_duplicates |= welded[i] != i;
    }
    ok = ok && smooth(&(Smoother){mesh, has_duplicates ? welded : NULL, states});
    if (ok && has_duplicates) {
        merge_duplicates(mesh, welded, states);
    }
    ok = ok && (!memchr(states, CREASE, count) || split_creases(mesh, states, welded));
    free(welded);
    free(states);
    return ok && (!has_duplicates || triangles_drop_unused(mesh));
}
