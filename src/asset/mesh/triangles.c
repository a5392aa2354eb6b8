// Most vertices of a large mesh are smooth, and get their normal from one sum. Only the triangles
// that touch a crease are copied into a FaceSet, which decides how to split their vertices.
#include "asset/mesh/triangles.h"

#include "asset/mesh/faces_measure.h"
#include "asset/mesh/prefetch.h"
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
} Smoother;

// One triangle's square root and divisions depend on each other, so the processor would mostly wait
// for them. Each step is therefore taken for a block of triangles, which the compiler vectorises.
enum { BLOCK_SIZE = 64 };

typedef struct {
    uint32_t vertices[BLOCK_SIZE][3]; // welded
    float corners[3][3][BLOCK_SIZE];  // by corner and axis
    size_t count;
} Block;

static inline bool is_in(IndexRange range, uint32_t vertex) {
    return vertex - range.first < range.end - range.first;
}

// Reads the next triangles that have a vertex in the range, from index *next on. Returns false if
// there are none.
static bool read_block(const Smoother *smoother, IndexRange range, size_t *next, Block *block) {
    const Mesh *mesh = smoother->mesh;
    size_t count = 0;
    size_t i = *next;
    for (; i < mesh->index_count && count < BLOCK_SIZE; i += 3) {
        const uint32_t *corner = &mesh->indices[i];
        mesh_prefetch(mesh, i);
        bool owned = false;
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            block->vertices[count][k] = smoother->welded ? smoother->welded[corner[k]] : corner[k];
            owned |= is_in(range, block->vertices[count][k]);
        }
        if (!owned) {
            continue;
        }
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            const vec3s *position = &mesh->positions[corner[k]];
            block->corners[k][0][count] = position->x;
            block->corners[k][1][count] = position->y;
            block->corners[k][2][count] = position->z;
        }
        count++;
    }
    *next = i;
    block->count = count;
    return count > 0;
}

// Returns the edge from a triangle's first corner to another.
static inline Vec3d edge_to(const Block *block, size_t triangle, int corner) {
    const float(*from)[BLOCK_SIZE] = block->corners[0];
    const float(*to)[BLOCK_SIZE] = block->corners[corner];
    return (Vec3d){(double)to[0][triangle] - from[0][triangle],
                   (double)to[1][triangle] - from[1][triangle],
                   (double)to[2][triangle] - from[2][triangle]};
}

static inline void add_weighted(vec4s *sum, vec3s normal, float weight) {
    *sum = (vec4s){{sum->x + normal.x * weight, sum->y + normal.y * weight,
                    sum->z + normal.z * weight, sum->w + weight}};
}

// Sums the normals in xyz, and their weights in w.
static void sum_normals(const Smoother *smoother, IndexRange range) {
    Block block = {0};
    for (size_t next = 0; read_block(smoother, range, &next, &block);) {
        double sines[BLOCK_SIZE];
        double cosines[2][BLOCK_SIZE];
        float normals[3][BLOCK_SIZE];
        float weights[3][BLOCK_SIZE];
        for (size_t i = 0; i < BLOCK_SIZE; i++) {
            const Vec3d a = edge_to(&block, i, 1);
            const Vec3d b = edge_to(&block, i, 2);
            const Vec3d area = cross(a, b);
            sines[i] = sqrt(dot(area, area));
            cosines[0][i] = dot(a, b);
            cosines[1][i] = dot(a, a) - dot(a, b);
            // The smallest double changes no sine but 0, whose triangle is skipped below.
            const double scale = 1 / (sines[i] + DBL_MIN);
            normals[0][i] = (float)(area.x * scale);
            normals[1][i] = (float)(area.y * scale);
            normals[2][i] = (float)(area.z * scale);
            weights[0][i] = weights[1][i] = weights[2][i] = 1;
        }
        if (smoother->states) {
            for (size_t i = 0; i < BLOCK_SIZE; i++) {
                weights[0][i] = fast_angle(sines[i], cosines[0][i]);
                weights[1][i] = fast_angle(sines[i], cosines[1][i]);
                weights[2][i] = glm_max(GLM_PIf - weights[0][i] - weights[1][i], MIN_ANGLE);
            }
        }
        for (size_t i = 0; i < block.count; i++) {
            const vec3s normal = VEC3(normals[0][i], normals[1][i], normals[2][i]);
#pragma GCC unroll 3
            for (int k = 0; k < 3; k++) {
                const uint32_t vertex = block.vertices[i][k];
                if (sines[i] != 0 && is_in(range, vertex)) {
                    add_weighted(&smoother->mesh->normals[vertex], normal, weights[k][i]);
                }
            }
        }
    }
}

// It may also mark a vertex that is just within the limit, which only costs time.
static void mark_creases(const Smoother *smoother, IndexRange range) {
    Block block = {0};
    for (size_t next = 0; read_block(smoother, range, &next, &block);) {
        double areas[3][BLOCK_SIZE];
        double limits[BLOCK_SIZE];
        for (size_t i = 0; i < BLOCK_SIZE; i++) {
            const Vec3d area = cross(edge_to(&block, i, 1), edge_to(&block, i, 2));
            areas[0][i] = area.x;
            areas[1][i] = area.y;
            areas[2][i] = area.z;
            limits[i] = (COS_HALF_CREASE + 1e-5) * sqrt(dot(area, area));
        }
        for (size_t i = 0; i < block.count; i++) {
            const Vec3d area = {areas[0][i], areas[1][i], areas[2][i]};
#pragma GCC unroll 3
            for (int k = 0; k < 3; k++) {
                const uint32_t vertex = block.vertices[i][k];
                const vec4s *mean = &smoother->mesh->normals[vertex];
                if (is_in(range, vertex) &&
                    dot(area, (Vec3d){mean->x, mean->y, mean->z}) < limits[i]) {
                    smoother->states[vertex] = CREASE;
                }
            }
        }
    }
}

static void smooth_range(void *context, size_t first, size_t end) {
    const Smoother *smoother = context;
    const Mesh *mesh = smoother->mesh;
    const IndexRange range = {first, end};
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
    mesh->normals = reallocarray(NULL, mesh->vertex_count, sizeof *mesh->normals);
    if (mesh->normals) {
        parallel_ranges(mesh->vertex_count, VERTICES_PER_THREAD, smooth_range, smoother);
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
