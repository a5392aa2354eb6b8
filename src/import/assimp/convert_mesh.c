// Converts one of assimp's meshes to parts.
#include "import/assimp/convert.h"

#include "asset/mesh/faces.h"
#include "image/srgb.h"

typedef struct {
    vec3s position;
    vec3s normal; // zero if the vertex has no normal
    vec2s uv;
    vec4s color;
} Vertex;

typedef struct {
    Import *import;
    const struct aiMesh *source;
    const MeshUse *use;
    size_t node;
    Error *error;

    mat4s world;
    mat3s cofactors; // transforms normals, even if `world` is singular
    bool mirrored;
    const struct aiVector3D *normals, *uvs; // or NULL
    const struct aiColor4D *colors;         // or NULL
    float color_scale;
} Converter;

static bool is_finite(vec3s vector) {
    return isfinite(vector.x) && isfinite(vector.y) && isfinite(vector.z);
}

static vec3s vector_of(struct aiVector3D vector) {
    return VEC3(vector.x, vector.y, vector.z);
}

static float linear_channel(float stored) {
    return srgb_to_linear(fminf(fmaxf(stored, 0), 1));
}

static Vertex vertex_at(const Converter *converter, unsigned index) {
    const vec3s position = vector_of(converter->source->mVertices[index]);
    Vertex vertex = {.position = glms_mat4_mulv3(converter->world, position, 1)};
    if (converter->normals) {
        const vec3s normal =
            glms_mat3_mulv(converter->cofactors, vector_of(converter->normals[index]));
        vertex.normal = is_finite(normal) ? normalize_or(normal, vertex.normal) : vertex.normal;
    }
    if (converter->uvs && isfinite(converter->uvs[index].x + converter->uvs[index].y)) {
        vertex.uv = (vec2s){{converter->uvs[index].x, converter->uvs[index].y}};
    }
    if (converter->colors) {
        const struct aiColor4D color = converter->colors[index];
        const float scale = converter->color_scale;
        vertex.color = (vec4s){{linear_channel(color.r * scale), linear_channel(color.g * scale),
                                linear_channel(color.b * scale), 1}};
    }
    return vertex;
}

static bool corner_at(const Converter *converter, unsigned index, Vertex *vertex) {
    if (index >= converter->source->mNumVertices) {
        return FAIL(converter->error, STATUS_INPUT, "a face names vertex %u, of only %u", index,
                    converter->source->mNumVertices);
    }
    *vertex = vertex_at(converter, index);
    return is_finite(vertex->position) ||
           FAIL(converter->error, STATUS_INPUT, "the position of vertex %u is not finite", index);
}

static bool write_part(const Converter *converter, const Mesh *mesh, const uint32_t *sources) {
    Import *import = converter->import;
    const size_t count = mesh->vertex_count;
    if (count > UINT32_MAX || mesh->index_count > UINT32_MAX) {
        return FAIL(converter->error, STATUS_INPUT, "a mesh has over 2^32 corners");
    }
    ReplyPart part = {0, mesh->primitive, (uint32_t)count, (uint32_t)mesh->index_count};
    if (!import_write_material(import, converter->use->material, mesh->colors != NULL,
                               &part.material)) {
        return FAIL_MEMORY(converter->error);
    }
    Buffer *reply = &import->reply;
    reply_start(reply, RECORD_PART, converter->use->name);
    reply_put(reply, &part, sizeof part);
    reply_put(reply, mesh->positions, count * sizeof *mesh->positions);
    reply_put(reply, mesh->normals, count * sizeof *mesh->normals);
    reply_put(reply, mesh->uvs, count * sizeof *mesh->uvs);
    reply_put(reply, mesh->colors, count * sizeof *mesh->colors);
    reply_put(reply, mesh->indices, mesh->index_count * sizeof *mesh->indices);
    const bool placed = converter->node == NO_ITEM ||
                        import_write_placement(import, converter->use, converter->world,
                                               converter->node, mesh, sources);
    return (placed && !reply->failed) || FAIL_MEMORY(converter->error);
}

// faces_build_meshes splits and reorders vertices, and a mesh that deforms must know where each
// came from. So the index travels in place of the UVs, as two halves that floats hold exactly.
static vec2s index_as_uv(uint32_t index) {
    return (vec2s){{(float)(index >> 16), (float)(index & 0xffff)}};
}

// Returns the indices that index_as_uv stored, which the caller frees, and restores the UVs.
static uint32_t *recover_sources(const Converter *converter, Mesh *mesh) {
    uint32_t *sources = calloc(mesh->vertex_count, sizeof *sources);
    for (size_t i = 0; sources && i < mesh->vertex_count; i++) {
        sources[i] = (uint32_t)mesh->uvs[i].x << 16 | (uint32_t)mesh->uvs[i].y;
        mesh->uvs[i] = vertex_at(converter, sources[i]).uv;
    }
    if (!converter->uvs) {
        free(mesh->uvs);
        mesh->uvs = NULL;
    }
    return sources;
}

// In most formats, assimp duplicates a vertex for every face that uses it. The `seen` map welds
// vertices together again if they are identical, and deform alike.
static bool add_corner(const Converter *converter, FaceSet *set, HashMap *seen, Vertex vertex,
                       unsigned source) {
    const Hash key = HASH_VALUE(import_hash_deformation(converter->use, source), vertex);
    const bool deforms = converter->use->deformation != NULL;
    const bool has_uv = converter->uvs || deforms;
    size_t index;
    if (!hash_map_find(seen, key, &index)) {
        index = set->positions.count;
        if (!hash_map_add(seen, key, index) || !ARRAY_PUSH(&set->positions, vertex.position) ||
            (converter->normals && !ARRAY_PUSH(&set->normals, vertex.normal)) ||
            (has_uv && !ARRAY_PUSH(&set->uvs, deforms ? index_as_uv(source) : vertex.uv)) ||
            (converter->colors && !ARRAY_PUSH(&set->colors, vertex.color))) {
            return false;
        }
    }
    const uint32_t at = (uint32_t)index;
    const Corner corner = {at, has_uv ? at : NO_INDEX,
                           glms_vec3_norm2(vertex.normal) > 0 ? at : NO_INDEX};
    return set->corners.count < NO_INDEX && ARRAY_PUSH(&set->corners, corner);
}

static bool add_face(const Converter *converter, FaceSet *set, HashMap *seen,
                     const struct aiFace *source) {
    const Face face = {.first = (uint32_t)set->corners.count,
                       .count = source->mNumIndices,
                       .smoothing = SMOOTHING_BY_ANGLE};
    for (uint32_t i = 0; i < face.count; i++) {
        Vertex vertex;
        const unsigned index = source->mIndices[converter->mirrored ? face.count - 1 - i : i];
        if (!corner_at(converter, index, &vertex)) {
            return false;
        }
        if (!add_corner(converter, set, seen, vertex, index)) {
            return FAIL_MEMORY(converter->error);
        }
    }
    return ARRAY_PUSH(&set->faces, face) || FAIL_MEMORY(converter->error);
}

static bool write_faces(const Converter *converter) {
    const struct aiMesh *source = converter->source;
    FaceSet set = {0};
    HashMap seen = {0};
    bool ok = true;
    for (unsigned i = 0; ok && i < source->mNumFaces; i++) {
        ok = source->mFaces[i].mNumIndices < 3 ||
             add_face(converter, &set, &seen, &source->mFaces[i]);
    }
    hash_map_free(&seen);
    Part part = {0};
    uint32_t *sources = NULL;
    if (ok && set.faces.count > 0) {
        ok = faces_add_normals(&set) && faces_build_meshes(&set, &part, 1) &&
                     (!converter->use->deformation ||
                      (sources = recover_sources(converter, &part.mesh)))
                 ? write_part(converter, &part.mesh, sources)
                 : FAIL_MEMORY(converter->error);
    }
    free(sources);
    faces_destroy(&set);
    mesh_destroy(&part.mesh);
    return ok;
}

static bool allocate_mesh(const Converter *converter, Mesh *mesh, size_t count) {
    mesh->positions = calloc(count, sizeof *mesh->positions);
    mesh->indices = calloc(count, sizeof *mesh->indices);
    mesh->normals = converter->normals ? calloc(count, sizeof *mesh->normals) : NULL;
    mesh->uvs = converter->uvs ? calloc(count, sizeof *mesh->uvs) : NULL;
    mesh->colors = converter->colors ? calloc(count, sizeof *mesh->colors) : NULL;
    return (mesh->positions && mesh->indices && (mesh->normals || !converter->normals) &&
            (mesh->uvs || !converter->uvs) && (mesh->colors || !converter->colors)) ||
           FAIL_MEMORY(converter->error);
}

// Until write_unwelded, the mesh's indices are those of assimp's vertices.
static void append_vertex(Mesh *mesh, Vertex vertex, unsigned source) {
    const size_t at = mesh->vertex_count++;
    mesh->indices[mesh->index_count++] = source;
    mesh->positions[at] = vertex.position;
    if (glms_vec3_norm2(vertex.normal) == 0) {
        // Points and lines have no faces to compute a missing normal from, so drop all the normals.
        free(mesh->normals);
        mesh->normals = NULL;
    }
    if (mesh->normals) {
        mesh->normals[at] = glms_vec4(vertex.normal, 0);
    }
    if (mesh->uvs) {
        mesh->uvs[at] = vertex.uv;
    }
    if (mesh->colors) {
        mesh->colors[at] = vertex.color;
    }
}

static bool write_unwelded(const Converter *converter, const Mesh *mesh) {
    Mesh numbered = *mesh;
    numbered.indices = calloc(mesh->index_count, sizeof *numbered.indices);
    for (size_t i = 0; numbered.indices && i < mesh->index_count; i++) {
        numbered.indices[i] = (uint32_t)i;
    }
    const bool ok = numbered.indices ? write_part(converter, &numbered, mesh->indices)
                                     : FAIL_MEMORY(converter->error);
    free(numbered.indices);
    return ok;
}

// Writes the lines or the points of a mesh, which assimp stores as faces with two corners or one.
static bool write_lines_or_points(const Converter *converter, Primitive primitive) {
    const struct aiMesh *source = converter->source;
    const unsigned corners = primitive == PRIMITIVE_LINES ? 2 : 1;
    size_t count = 0;
    for (unsigned i = 0; i < source->mNumFaces; i++) {
        count += source->mFaces[i].mNumIndices == corners ? corners : 0;
    }
    if (count == 0) {
        return true;
    }
    Mesh mesh = {.primitive = primitive};
    bool ok = allocate_mesh(converter, &mesh, count);
    for (unsigned i = 0; ok && i < source->mNumFaces; i++) {
        const struct aiFace *face = &source->mFaces[i];
        for (unsigned k = 0; ok && face->mNumIndices == corners && k < corners; k++) {
            Vertex vertex;
            ok = corner_at(converter, face->mIndices[k], &vertex);
            if (ok) {
                append_vertex(&mesh, vertex, face->mIndices[k]);
            }
        }
    }
    ok = ok && write_unwelded(converter, &mesh);
    mesh_destroy(&mesh);
    return ok;
}

static bool write_point_cloud(const Converter *converter) {
    Mesh mesh = {.primitive = PRIMITIVE_POINTS};
    bool ok = allocate_mesh(converter, &mesh, converter->source->mNumVertices);
    for (unsigned i = 0; ok && i < converter->source->mNumVertices; i++) {
        const Vertex vertex = vertex_at(converter, i);
        // Depth cameras write NaN for pixels that have no measurement.
        if (is_finite(vertex.position)) {
            append_vertex(&mesh, vertex, i);
        }
    }
    ok = ok && (mesh.vertex_count == 0 || write_unwelded(converter, &mesh));
    mesh_destroy(&mesh);
    return ok;
}

// Decides whether to use the vertex colours, and their scale: some files store them from 0 to 255.
// If every channel of every colour is zero, including alpha, the colours were never set.
static void choose_colors(Converter *converter) {
    const struct aiColor4D *colors = converter->source->mColors[0];
    float highest = 0;
    bool any_alpha = false;
    for (unsigned i = 0; colors && i < converter->source->mNumVertices; i++) {
        highest = fmaxf(fmaxf(highest, colors[i].r), fmaxf(colors[i].g, colors[i].b));
        any_alpha |= colors[i].a > 0;
    }
    converter->colors = highest > 0 || any_alpha ? colors : NULL;
    converter->color_scale = highest > 1.5F ? 1.0F / 255 : 1;
}

bool import_write_mesh(Import *import, const MeshUse *use, mat4s world, size_t node, Error *error) {
    const struct aiMesh *mesh = use->mesh;
    if (mesh->mNumVertices == 0 || !mesh->mVertices) {
        return true;
    }
    Converter converter = {import,
                           mesh,
                           use,
                           node,
                           error,
                           world,
                           import_normal_matrix(world),
                           glms_mat3_det(glms_mat4_pick3(world)) < 0};
    choose_colors(&converter);
    converter.normals = mesh->mNormals;
    converter.uvs = mesh->mTextureCoords[import_uv_set(import->scene->mMaterials[use->material])];
    converter.uvs = converter.uvs ? converter.uvs : mesh->mTextureCoords[0];
    if (mesh->mNumFaces == 0) {
        return write_point_cloud(&converter);
    }
    return write_faces(&converter) && write_lines_or_points(&converter, PRIMITIVE_LINES) &&
           write_lines_or_points(&converter, PRIMITIVE_POINTS);
}
