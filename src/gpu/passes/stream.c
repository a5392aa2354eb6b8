#include "gpu/passes/stream.h"

#include "gpu/passes/submit.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_INDICES = 3 << 14, CACHE_SIZE = 1 << 13 };

typedef struct {
    vec3s positions[CHUNK_INDICES];
    vec4s normals[CHUNK_INDICES], colors[CHUNK_INDICES], tangents[CHUNK_INDICES];
    vec2s uvs[CHUNK_INDICES], second_uvs[CHUNK_INDICES];
    uint32_t indices[CHUNK_INDICES];
    uint32_t sources[CHUNK_INDICES]; // For each vertex of the chunk, that of the whole mesh.
    // The chunk's vertex for a recent vertex of the mesh, by the low bits of its number. A wrong
    // entry shows in `sources`, and only means that the vertex is repeated.
    uint32_t cache[CACHE_SIZE];
} Chunk;

// Fills the chunk's indices and sources from triangle `*next` on, and advances that.
static void choose_vertices(Chunk *chunk, const Mesh *mesh, const uint8_t *flags, size_t *next,
                            Mesh *part) {
    const size_t triangle_count = mesh_triangle_count(mesh);
    size_t triangle = *next;
    uint32_t vertex_count = 0;
    size_t index_count = 0;
    for (; triangle < triangle_count && index_count < CHUNK_INDICES; triangle++) {
        for (size_t corner = 0; flags[triangle] && corner < 3; corner++) {
            const uint32_t source = mesh->indices[triangle * 3 + corner];
            uint32_t *cached = &chunk->cache[source % CACHE_SIZE];
            if (*cached >= vertex_count || chunk->sources[*cached] != source) {
                *cached = vertex_count++;
                chunk->sources[*cached] = source;
            }
            chunk->indices[index_count++] = *cached;
        }
    }
    *next = triangle;
    *part =
        (Mesh){.vertex_count = vertex_count, .index_count = index_count, .indices = chunk->indices};
}

// Returns `to`, or NULL if the mesh has no such attribute.
static inline void *gather(void *to, const void *from, size_t size, const Chunk *chunk,
                           const Mesh *part) {
    for (size_t i = 0; from && i < part->vertex_count; i++) {
        memcpy((char *)to + i * size, (const char *)from + chunk->sources[i] * size, size);
    }
    return from ? to : NULL;
}

bool stream_triangles(Gpu *gpu, const Frame *frame, const Batch *batch, const uint8_t *flags,
                      bool positions_only, bool backfaces, Error *error) {
    const Mesh *mesh = batch->mesh;
    Chunk *chunk = calloc(1, sizeof *chunk);
    bool ok = chunk || FAIL_MEMORY(error);
    for (size_t next = 0; ok && next < mesh_triangle_count(mesh);) {
        Mesh part;
        choose_vertices(chunk, mesh, flags, &next, &part);
        if (part.index_count == 0) {
            break;
        }
#define GATHER(array)                                                                              \
    part.array = gather(chunk->array, mesh->array, sizeof *mesh->array, chunk, &part)
        GATHER(positions);
        if (!positions_only) {
            GATHER(normals);
            GATHER(colors);
            GATHER(tangents);
            GATHER(uvs);
            GATHER(second_uvs);
        }
        GlAsset uploaded = {0};
        assets_upload_mesh(&part, &uploaded);
        const Batch drawn = {.mesh = &part,
                             .first_instance = batch->first_instance,
                             .instance_count = 1,
                             .mirrored = batch->mirrored};
        submit_batch(gpu, frame, &drawn, uploaded.indices, backfaces);
        gl_asset_delete(&uploaded);
        // The driver then draws this chunk while the next is being set up.
        gl.Flush();
        ok = gl_check("drawing a large mesh", error);
    }
    free(chunk);
    return ok;
}
