#include "gpu/passes/stream.h"

#include "gpu/passes/submit.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_TRIANGLES = 1 << 14, CHUNK_INDICES = 3 * CHUNK_TRIANGLES, CACHE_SIZE = 1 << 12 };

// Each chunk that waits to be drawn holds megabytes in the driver.
enum { CHUNKS_IN_FLIGHT = 2 };

typedef struct {
    uint32_t source, vertex; // In the whole mesh, and in the chunk.
} CacheEntry;

typedef struct {
    vec3s positions[CHUNK_INDICES];
    vec4s normals[CHUNK_INDICES], colors[CHUNK_INDICES], tangents[CHUNK_INDICES];
    vec2s uvs[CHUNK_INDICES], second_uvs[CHUNK_INDICES];
    uint32_t indices[CHUNK_INDICES];
    uint32_t sources[CHUNK_INDICES]; // For each vertex of the chunk, that of the whole mesh.
    uint32_t triangles[CHUNK_TRIANGLES];
    // Recent vertices of the mesh, by the low bits of their numbers. One that is evicted is merely
    // repeated.
    CacheEntry cache[CACHE_SIZE];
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

// Lists the next flagged triangles, as many as fit a chunk. Flags are unpredictable, so it does not
// branch on them.
static size_t choose_triangles(uint32_t *triangles, const uint8_t *flags, Cursor *cursor) {
    size_t count = 0;
    while (count < CHUNK_TRIANGLES && has_triangle(cursor)) {
        const size_t end = cursor->end;
        size_t triangle = cursor->triangle;
        for (; triangle < end && count < CHUNK_TRIANGLES; triangle++) {
            triangles[count] = (uint32_t)triangle;
            count += flags[triangle];
        }
        cursor->triangle = triangle;
    }
    return count;
}

// Fills the chunk's indices and sources from the cursor on, and advances that.
static void choose_vertices(Chunk *chunk, const uint8_t *flags, Cursor *cursor, Mesh *part) {
    const uint32_t *indices = cursor->batch->mesh->indices;
    const size_t count = choose_triangles(chunk->triangles, flags, cursor);
    for (size_t i = 0; i < count; i++) {
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): flags are 0 or 1
        const size_t first = (size_t)chunk->triangles[i] * 3;
        memcpy(&chunk->indices[i * 3], &indices[first], 3 * sizeof *indices);
    }
    memset(chunk->cache, 0xff, sizeof chunk->cache);
    uint32_t vertex_count = 0;
    for (size_t i = 0; i < count * 3; i++) {
        const uint32_t source = chunk->indices[i];
        CacheEntry *cached = &chunk->cache[source % CACHE_SIZE];
        const bool is_new = cached->source != source;
        *cached = (CacheEntry){source, cached->vertex + (vertex_count - cached->vertex) * is_new};
        chunk->indices[i] = cached->vertex;
        chunk->sources[vertex_count] = source;
        vertex_count += is_new;
    }
    *part =
        (Mesh){.vertex_count = vertex_count, .index_count = count * 3, .indices = chunk->indices};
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
    Chunk *chunk = malloc(sizeof *chunk);
    bool ok = chunk || FAIL_MEMORY(error);
    Cursor cursor = {frame, batch};
    GLsync fences[CHUNKS_IN_FLIGHT] = {0};
    size_t number = 0;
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
        GLsync *oldest = &fences[number++ % CHUNKS_IN_FLIGHT];
        if (*oldest) {
            gl.ClientWaitSync(*oldest, 0, UINT64_MAX);
            gl.DeleteSync(*oldest);
        }
        *oldest = gl.FenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        // The driver then draws this chunk while the next is being set up.
        gl.Flush();
        ok = gl_check("drawing a large mesh", error);
    }
    for (size_t i = 0; i < CHUNKS_IN_FLIGHT; i++) {
        gl.DeleteSync(fences[i]);
    }
    free(chunk);
    return ok;
}
