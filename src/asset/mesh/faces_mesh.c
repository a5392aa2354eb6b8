// Converts polygons to meshes: identical corners are merged into one vertex, and polygons are
// triangulated.
#include "asset/mesh/faces.h"

#include "asset/mesh/polygon.h"

// The maximum number of a position's vertices to search for a match, newest first. A miss only
// duplicates a vertex, and the limit keeps the centre of a huge fan from taking quadratic time.
enum { MAX_SEARCH = 16 };

typedef struct {
    Corner corner;
    uint32_t previous; // the previous vertex at the same position, plus 1; 0 for none
} Vertex;

// Scratch memory that is reused for every part.
typedef struct {
    const FaceSet *set;
    uint32_t *newest; // by position: its last vertex in this part, plus 1
    ARRAY(Vertex) vertices;
    ARRAY(vec3s) points;            // the positions of the current polygon
    ARRAY(uint32_t) vertex_indices; // the vertex index of each of `points`
} Builder;

// Finds or adds the vertex for a corner. The caller must have reserved room for one more vertex.
static inline uint32_t find_or_add_vertex(Builder *builder, Corner corner) {
    uint32_t *newest = &builder->newest[corner.position];
    uint32_t link = *newest;
    for (int i = 0; link != 0 && i < MAX_SEARCH; i++) {
        const Vertex *vertex = &builder->vertices.items[link - 1];
        if (vertex->corner.normal == corner.normal && vertex->corner.uv == corner.uv) {
            return link - 1;
        }
        link = vertex->previous;
    }
    builder->vertices.items[builder->vertices.count++] = (Vertex){corner, *newest};
    *newest = (uint32_t)builder->vertices.count;
    return *newest - 1;
}

static size_t index_count(const Face *face) {
    return 3 * (size_t)(face->count - 2);
}

static bool add_face(Builder *builder, const Face *face, uint32_t *indices) {
    const Corner *corners = &builder->set->corners.items[face->first];
    if (!ARRAY_RESERVE(&builder->vertices, face->count)) {
        return false;
    }
    if (face->count == 3) {
        for (int i = 0; i < 3; i++) {
            indices[i] = find_or_add_vertex(builder, corners[i]);
        }
        return true;
    }
    if (!ARRAY_RESERVE(&builder->points, face->count) ||
        !ARRAY_RESERVE(&builder->vertex_indices, face->count)) {
        return false;
    }
    for (uint32_t i = 0; i < face->count; i++) {
        builder->points.items[i] = builder->set->positions.items[corners[i].position];
        builder->vertex_indices.items[i] = find_or_add_vertex(builder, corners[i]);
    }
    if (!polygon_triangulate(builder->points.items, face->count, indices)) {
        return false;
    }
    for (size_t i = 0; i < index_count(face); i++) {
        indices[i] = builder->vertex_indices.items[indices[i]];
    }
    return true;
}

static bool has_color(const FaceSet *set, uint32_t position) {
    return position < set->colors.count && set->colors.items[position].w > 0;
}

static bool fill_vertices(const Builder *builder, Mesh *mesh) {
    const FaceSet *set = builder->set;
    const size_t count = builder->vertices.count;
    bool any_uv = false;
    bool any_color = false;
    for (size_t i = 0; i < count; i++) {
        any_uv |= builder->vertices.items[i].corner.uv != NO_INDEX;
        any_color |= has_color(set, builder->vertices.items[i].corner.position);
    }
    mesh->vertex_count = count;
    mesh->positions = reallocarray(NULL, count, sizeof *mesh->positions);
    mesh->normals = reallocarray(NULL, count, sizeof *mesh->normals);
    mesh->uvs = any_uv ? calloc(count, sizeof *mesh->uvs) : NULL;
    mesh->colors = any_color ? calloc(count, sizeof *mesh->colors) : NULL;
    if (!mesh->positions || !mesh->normals || (any_uv && !mesh->uvs) ||
        (any_color && !mesh->colors)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const Corner corner = builder->vertices.items[i].corner;
        mesh->positions[i] = set->positions.items[corner.position];
        mesh->normals[i] = glms_vec4(set->normals.items[corner.normal], 0);
        if (any_uv && corner.uv != NO_INDEX) {
            mesh->uvs[i] = set->uvs.items[corner.uv];
        }
        if (any_color) {
            mesh->colors[i] = has_color(set, corner.position) ? set->colors.items[corner.position]
                                                              : glms_vec4_one();
        }
    }
    return true;
}

// The part's faces form a linked list that starts at `first` and follows `next_face`.
static bool build_mesh(Builder *builder, uint32_t first, const uint32_t *next_face, Mesh *mesh) {
    mesh->indices = reallocarray(NULL, mesh->index_count, sizeof *mesh->indices);
    if (!mesh->indices) {
        return false;
    }
    uint32_t *indices = mesh->indices;
    for (uint32_t i = first; i != NO_INDEX; i = next_face[i]) {
        const Face *face = &builder->set->faces.items[i];
        if (!add_face(builder, face, indices)) {
            return false;
        }
        indices += index_count(face);
    }
    if (!fill_vertices(builder, mesh)) {
        return false;
    }
    while (builder->vertices.count > 0) {
        builder->newest[builder->vertices.items[--builder->vertices.count].corner.position] = 0;
    }
    mesh_finish(mesh);
    return true;
}

bool faces_build_meshes(const FaceSet *set, Part *parts, size_t part_count) {
    Builder builder = {.set = set, .newest = calloc(set->positions.count, sizeof(uint32_t))};
    uint32_t *first_face = calloc(part_count, sizeof *first_face);
    uint32_t *next_face = calloc(set->faces.count, sizeof *next_face);
    bool ok = builder.newest && first_face && next_face &&
              ARRAY_RESERVE(&builder.vertices, set->positions.count);
    for (size_t i = set->faces.count; ok && i-- > 0;) {
        const Face *face = &set->faces.items[i];
        Mesh *mesh = &parts[face->part].mesh;
        next_face[i] = mesh->index_count > 0 ? first_face[face->part] : NO_INDEX;
        first_face[face->part] = (uint32_t)i;
        mesh->index_count += index_count(face);
    }
    for (size_t i = 0; ok && i < part_count; i++) {
        ok = build_mesh(&builder, first_face[i], next_face, &parts[i].mesh);
    }
    free(first_face);
    free(next_face);
    free(builder.newest);
    free(builder.vertices.items);
    free(builder.points.items);
    free(builder.vertex_indices.items);
    return ok;
}
