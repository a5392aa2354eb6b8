// A corner is a place in the mesh's indices. It also stands for the half-edge that leaves it.
//
// Corners share a tangent if they form a fan: they lie at one welded vertex, their triangles are
// joined by edges, and their UVs have the same orientation. The result therefore does not depend on
// how a file happens to share its vertices.
#include "asset/mesh/mikktspace.h"

#include "asset/mesh/weld.h"
#include "base/array.h"

#include <stdlib.h>
#include <string.h>

#define NONE UINT32_MAX

typedef struct {
    vec3s along_u; // The unit direction in which u grows, or zero if the UVs define none.
    // 1, or -1 if the UVs are mirrored. It is 0 for a triangle with no direction, until the first
    // fan that reaches the triangle gives it its own.
    int8_t orientation;
    bool degenerate; // Two corners coincide. Such a triangle joins no fan.
} Triangle;

typedef struct {
    const Mesh *mesh;
    const vec2s *uvs;
    Triangle *triangles;
    uint32_t *welded;  // By vertex: the first vertex with the same position, normal and UV.
    uint32_t *latest;  // By vertex: its newest copy, or itself.
    uint32_t *twins;   // By corner: the half-edge that runs the other way, or NONE.
    uint32_t *indices; // By corner: its vertex after splitting, or NONE until it is in a fan.
    ARRAY(uint32_t) fan;
    // By vertex after splitting. A tangent's w is 0 until it is set.
    ARRAY(uint32_t) sources;
    ARRAY(vec4s) tangents;
} Builder;

static uint32_t next_corner(uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static uint32_t previous_corner(uint32_t corner) {
    return corner % 3 == 0 ? corner + 2 : corner - 1;
}

static uint32_t welded_at(const Builder *builder, uint32_t corner) {
    return builder->welded[builder->mesh->indices[corner]];
}

static uint32_t *allocate_nones(size_t count) {
    uint32_t *items = malloc(count * sizeof *items);
    return items ? memset(items, 0xff, count * sizeof *items) : NULL;
}

typedef struct {
    uint32_t bits[8];
} VertexKey;

static VertexKey vertex_key(const Builder *builder, uint32_t vertex) {
    const vec3s p = builder->mesh->positions[vertex];
    const vec4s n = builder->mesh->normals[vertex];
    const vec2s uv = builder->uvs[vertex];
    // Adding 0 turns -0 into 0.
    const float values[] = {p.x + 0, p.y + 0, p.z + 0,  n.x + 0,
                            n.y + 0, n.z + 0, uv.x + 0, uv.y + 0};
    VertexKey key;
    memcpy(key.bits, values, sizeof values);
    return key;
}

static bool weld_vertices(Builder *builder) {
    const size_t count = builder->mesh->vertex_count;
    uint32_t *welded = builder->welded;
    WeldTable table;
    if (!weld_table_create(&table, count)) {
        return false;
    }
    // A vertex's place holds its hash until its turn comes, so that its slot can be prefetched.
    for (uint32_t i = 0; i < count; i++) {
        const VertexKey key = vertex_key(builder, i);
        welded[i] = weld_hash(key.bits, weld_hash(key.bits + 3, key.bits[6]) + key.bits[7]);
    }
    for (uint32_t i = 0; i < count; i++) {
        weld_prefetch(&table, welded[count - i > WELD_LOOKAHEAD ? i + WELD_LOOKAHEAD : i]);
        const uint32_t hash = welded[i];
        uint32_t probe = hash;
        while (weld_next(&table, hash, &probe, &welded[i])) {
            const VertexKey key = vertex_key(builder, i);
            const VertexKey other = vertex_key(builder, welded[i]);
            if (memcmp(&key, &other, sizeof key) == 0) {
                break;
            }
        }
        if (welded[i] == WELD_NONE) {
            weld_insert(&table, hash, probe, i);
            welded[i] = i;
        }
    }
    free(table.slots);
    return true;
}

static Triangle measure_triangle(const Builder *builder, const uint32_t vertices[3]) {
    const vec3s *p = builder->mesh->positions;
    const vec3s e1 = glms_vec3_sub(p[vertices[1]], p[vertices[0]]);
    const vec3s e2 = glms_vec3_sub(p[vertices[2]], p[vertices[0]]);
    if (glms_vec3_eq(e1, 0) || glms_vec3_eq(e2, 0) ||
        glms_vec3_eqv(p[vertices[1]], p[vertices[2]])) {
        return (Triangle){.degenerate = true};
    }
    const vec2s d1 = glms_vec2_sub(builder->uvs[vertices[1]], builder->uvs[vertices[0]]);
    const vec2s d2 = glms_vec2_sub(builder->uvs[vertices[2]], builder->uvs[vertices[0]]);
    const double uv_area = (double)d1.x * d2.y - (double)d2.x * d1.y;
    const vec3s u = glms_vec3_sub(glms_vec3_scale(e1, d2.y), glms_vec3_scale(e2, d1.y));
    const vec3s along_u = normalize_or(uv_area > 0 ? u : glms_vec3_negate(u), VEC3(0, 0, 0));
    return uv_area == 0 || glms_vec3_eq(along_u, 0) ? (Triangle){0}
                                                    : (Triangle){along_u, uv_area > 0 ? 1 : -1};
}

// Pairs the half-edges between one welded vertex, whose corners are given, and its neighbours with
// higher numbers. If more than two triangles share an edge, they pair off in their order.
//
// The arriving half-edges wait in a list for each neighbour, so a vertex with very many triangles
// takes only linear time. `waiting` holds the heads of the lists, and `twins` their links.
static void pair_edges_at(Builder *builder, uint32_t vertex, const uint32_t *corners, size_t count,
                          uint32_t *waiting) {
    uint32_t *twins = builder->twins;
    for (size_t i = count; i-- > 0;) {
        const uint32_t arriving = previous_corner(corners[i]);
        const uint32_t neighbor = welded_at(builder, arriving);
        if (neighbor > vertex) {
            twins[arriving] = waiting[neighbor];
            waiting[neighbor] = arriving;
        }
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t *head = &waiting[welded_at(builder, next_corner(corners[i]))];
        const uint32_t arriving = *head;
        if (arriving != NONE) {
            *head = twins[arriving];
            twins[arriving] = corners[i];
            twins[corners[i]] = arriving;
        }
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t *head = &waiting[welded_at(builder, previous_corner(corners[i]))];
        while (*head != NONE) {
            const uint32_t unpaired = *head;
            *head = twins[unpaired];
            twins[unpaired] = NONE;
        }
    }
}

// Sorts the corners by welded vertex, by counting, and pairs the half-edges at each vertex.
static bool pair_edges(Builder *builder) {
    const Mesh *mesh = builder->mesh;
    uint32_t *starts = calloc(mesh->vertex_count + 1, sizeof *starts);
    uint32_t *corners = calloc(mesh->index_count, sizeof *corners);
    uint32_t *waiting = allocate_nones(mesh->vertex_count);
    const bool ok = starts && corners && waiting;
    if (ok) {
        for (uint32_t corner = 0; corner < mesh->index_count; corner++) {
            starts[welded_at(builder, corner)] += !builder->triangles[corner / 3].degenerate;
        }
        for (size_t i = 0; i < mesh->vertex_count; i++) {
            starts[i + 1] += starts[i];
        }
        for (uint32_t corner = (uint32_t)mesh->index_count; corner-- > 0;) {
            if (!builder->triangles[corner / 3].degenerate) {
                corners[--starts[welded_at(builder, corner)]] = corner;
            }
        }
        for (uint32_t i = 0; i < mesh->vertex_count; i++) {
            pair_edges_at(builder, i, corners + starts[i], starts[i + 1] - starts[i], waiting);
        }
    }
    free(waiting);
    free(corners);
    free(starts);
    return ok;
}

// Returns the corner at the same vertex in the adjacent triangle on one side, or NONE.
static uint32_t turn(const Builder *builder, uint32_t corner, bool clockwise) {
    const uint32_t twin = builder->twins[clockwise ? corner : previous_corner(corner)];
    return clockwise && twin != NONE ? next_corner(twin) : twin;
}

// Adds corners to the fan, from `corner` on round the vertex, for as long as they belong to it.
static bool extend_fan(Builder *builder, uint32_t corner, bool clockwise, int8_t orientation) {
    while (corner != NONE && builder->indices[corner] == NONE &&
           builder->triangles[corner / 3].orientation != -orientation) {
        builder->triangles[corner / 3].orientation = orientation;
        builder->indices[corner] = builder->mesh->indices[corner];
        if (!ARRAY_PUSH(&builder->fan, corner)) {
            return false;
        }
        corner = turn(builder, corner, clockwise);
    }
    return true;
}

static inline vec3s onto_plane(vec3s vector, vec3s normal) {
    const float height = vector.x * normal.x + vector.y * normal.y + vector.z * normal.z;
    return VEC3(vector.x - normal.x * height, vector.y - normal.y * height,
                vector.z - normal.z * height);
}

// With doubles, products of lengths neither overflow nor vanish at any scale.
static inline double wide_dot(vec3s a, vec3s b) {
    return (double)a.x * b.x + (double)a.y * b.y + (double)a.z * b.z;
}

// Averages the triangles' directions, weighted by their angles at the vertex. Both directions and
// angles are taken in the plane that is perpendicular to the vertex's normal.
static vec3s fan_tangent(const Builder *builder) {
    const Mesh *mesh = builder->mesh;
    const uint32_t vertex = mesh->indices[builder->fan.items[0]];
    const vec3s normal = glms_vec3(mesh->normals[vertex]);
    const vec3s center = mesh->positions[vertex];
    vec3s sum = VEC3(0, 0, 0);
    for (size_t i = 0; i < builder->fan.count; i++) {
        const uint32_t corner = builder->fan.items[i];
        const vec3s next = mesh->positions[mesh->indices[next_corner(corner)]];
        const vec3s previous = mesh->positions[mesh->indices[previous_corner(corner)]];
        const vec3s a = onto_plane(glms_vec3_sub(next, center), normal);
        const vec3s b = onto_plane(glms_vec3_sub(previous, center), normal);
        const vec3s along_u = onto_plane(builder->triangles[corner / 3].along_u, normal);
        const double lengths = sqrt(wide_dot(a, a) * wide_dot(b, b));
        const float cosine = lengths > 0 ? (float)(wide_dot(a, b) / lengths) : 0;
        const float length = glms_vec3_norm(along_u);
        if (length > 0) {
            sum = glms_vec3_muladds(along_u, acosf(glm_clamp(cosine, -1, 1)) / length, sum);
        }
    }
    // Where the directions cancel, rounding errors are left, which may point anywhere.
    const vec3s tangent = normalize_or(sum, normal);
    return fabs(wide_dot(tangent, normal)) < 0.01 ? tangent : perpendicular_to(normal);
}

// Gives the fan's vertices the tangent, and copies any that already have another.
static bool assign_fan(Builder *builder, vec4s tangent) {
    for (size_t i = 0; i < builder->fan.count; i++) {
        const uint32_t corner = builder->fan.items[i];
        const uint32_t vertex = builder->mesh->indices[corner];
        vec4s *held = &builder->tangents.items[builder->latest[vertex]];
        if (held->w == 0) {
            *held = tangent;
        } else if (!glms_vec4_eqv(*held, tangent)) {
            builder->latest[vertex] = (uint32_t)builder->sources.count;
            if (!ARRAY_PUSH(&builder->sources, vertex) ||
                !ARRAY_PUSH(&builder->tangents, tangent)) {
                return false;
            }
        }
        builder->indices[corner] = builder->latest[vertex];
    }
    return true;
}

static bool build_fans(Builder *builder) {
    for (uint32_t corner = 0; corner < builder->mesh->index_count; corner++) {
        const Triangle *triangle = &builder->triangles[corner / 3];
        if (builder->indices[corner] != NONE || glms_vec3_eq(triangle->along_u, 0)) {
            continue;
        }
        builder->fan.count = 0;
        if (!extend_fan(builder, corner, true, triangle->orientation) ||
            !extend_fan(builder, turn(builder, corner, false), false, triangle->orientation) ||
            !assign_fan(builder, glms_vec4(fan_tangent(builder), triangle->orientation))) {
            return false;
        }
    }
    return true;
}

// A corner in no fan keeps its vertex. If that has no tangent, it borrows one from a vertex that it
// is welded to, or else takes any that is perpendicular to its normal.
static void fill_gaps(Builder *builder) {
    const Mesh *mesh = builder->mesh;
    vec4s *tangents = builder->tangents.items;
    for (size_t i = 0; i < mesh->index_count; i++) {
        builder->indices[i] = builder->indices[i] == NONE ? mesh->indices[i] : builder->indices[i];
    }
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        if (tangents[builder->welded[i]].w == 0) {
            tangents[builder->welded[i]] = tangents[i];
        }
    }
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        if (tangents[i].w == 0) {
            tangents[i] = builder->welded[i] < i
                              ? tangents[builder->welded[i]]
                              : glms_vec4(perpendicular_to(glms_vec3(mesh->normals[i])), 1);
        }
    }
}

static bool build(Builder *builder) {
    const Mesh *mesh = builder->mesh;
    builder->triangles = calloc(mesh_triangle_count(mesh), sizeof *builder->triangles);
    builder->welded = calloc(mesh->vertex_count, sizeof *builder->welded);
    builder->twins = allocate_nones(mesh->index_count);
    if (!builder->triangles || !builder->welded || !builder->twins || !weld_vertices(builder)) {
        return false;
    }
    for (size_t i = 0; i < mesh_triangle_count(mesh); i++) {
        builder->triangles[i] = measure_triangle(builder, &mesh->indices[i * 3]);
    }
    if (!pair_edges(builder)) {
        return false;
    }
    builder->latest = calloc(mesh->vertex_count, sizeof *builder->latest);
    builder->indices = allocate_nones(mesh->index_count);
    if (!builder->latest || !builder->indices ||
        !ARRAY_RESERVE(&builder->sources, mesh->vertex_count) ||
        !ARRAY_RESERVE(&builder->tangents, mesh->vertex_count)) {
        return false;
    }
    builder->sources.count = builder->tangents.count = mesh->vertex_count;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        builder->latest[i] = builder->sources.items[i] = i;
        builder->tangents.items[i] = (vec4s){0};
    }
    if (!build_fans(builder)) {
        return false;
    }
    fill_gaps(builder);
    return true;
}

// Returns one of the mesh's arrays with the copies appended. If memory runs out, it clears *ok and
// returns the array as it was.
static void *with_copies(const Builder *builder, void *items, size_t item_size, bool *ok) {
    if (!items || builder->sources.count == builder->mesh->vertex_count) {
        return items;
    }
    char *grown = realloc(items, builder->sources.count * item_size);
    for (size_t i = builder->mesh->vertex_count; grown && i < builder->sources.count; i++) {
        memcpy(grown + i * item_size, grown + builder->sources.items[i] * item_size, item_size);
    }
    *ok &= grown != NULL;
    return grown ? grown : items;
}

bool mesh_add_mikktspace_tangents(Mesh *mesh, int uv_set, uint32_t **sources, Error *error) {
    Builder builder = {mesh, uv_set ? mesh->second_uvs : mesh->uvs};
    if (sources) {
        *sources = NULL;
    }
    if (mesh->tangents || !builder.uvs || mesh_triangle_count(mesh) == 0) {
        return true;
    }
    // Each corner may add a vertex, and all must be numbered in 32 bits.
    bool ok = mesh->vertex_count + mesh->index_count < NONE && build(&builder);
    if (ok) {
        mesh->positions = with_copies(&builder, mesh->positions, sizeof(vec3s), &ok);
        mesh->normals = with_copies(&builder, mesh->normals, sizeof(vec4s), &ok);
        mesh->uvs = with_copies(&builder, mesh->uvs, sizeof(vec2s), &ok);
        mesh->second_uvs = with_copies(&builder, mesh->second_uvs, sizeof(vec2s), &ok);
        mesh->colors = with_copies(&builder, mesh->colors, sizeof(vec4s), &ok);
    }
    if (ok) {
        if (builder.sources.count > mesh->vertex_count) {
            const size_t size = mesh->index_count * sizeof *mesh->indices;
            mesh->hash = hash_bytes(mesh->hash, memcpy(mesh->indices, builder.indices, size), size);
            if (sources) {
                *sources = builder.sources.items;
                builder.sources.items = NULL;
            }
        }
        mesh->vertex_count = builder.tangents.count;
        mesh->tangents = builder.tangents.items;
        builder.tangents.items = NULL;
    }
    free(builder.tangents.items);
    free(builder.sources.items);
    free(builder.fan.items);
    free(builder.indices);
    free(builder.twins);
    free(builder.latest);
    free(builder.welded);
    free(builder.triangles);
    return ok || FAIL_MEMORY(error);
}
