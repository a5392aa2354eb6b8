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

// A place among the triangles of a batch.
typedef struct {
    const Frame *frame;
    const Batch *batch;
    size_t next_range;
    size_t triangle, end; // What is left of the current range.
} Cursor;

static bool has_triangle(Cursor *cursor) {
    while (cursor->triangle == cursor->end &&
           cursor->next_range < batch_range_count(cursor->batch)) {
        const IndexRange range = batch_range(cursor->frame, cursor->batch, cursor->next_range++);
        cursor->triangle = range.first / 3;
        cursor->end = range.end / 3;
    }
    return cursor->triangle < cursor->end;
}

// Fills the chunk's indices and sources from the cursor on, and advances that.
static void choose_vertices(Chunk *chunk, const uint8_t *flags, Cursor *cursor, Mesh *part) {
    const Mesh *mesh = cursor->batch->mesh;
    uint32_t vertex_count = 0;
    size_t index_count = 0;
    while (index_count < CHUNK_INDICES && has_triangle(cursor)) {
        const size_t triangle = cursor->triangle++;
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
    Cursor cursor = {frame, batch};
    while (ok && has_triangle(&cursor)) {
        Mesh part;
        choose_vertices(chunk, flags, &cursor, &part);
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
