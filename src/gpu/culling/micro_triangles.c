#include "gpu/culling/micro_triangles.h"

#include "base/threads.h"
#include "gpu/culling/screen_transform.h"

#include <stdatomic.h>
#include <stdlib.h>

// Jobs are few and large, so that threads rarely work on the same part of the picture, which would
// make them fight over its cache lines. Triangles are tested in blocks that fit the cache.
enum { MIN_JOB_SIZE = 1 << 15, JOBS_PER_THREAD = 8, BLOCK_SIZE = 1 << 8 };

// A triangle whose box holds more pixels than this is simply drawn.
enum { MAX_TESTED_PIXELS = 64 };

typedef struct {
    const Frame *frame;
    const Batch *batch;
    const Mesh *mesh;
    const SamplePattern *samples;
    size_t triangle_count, jobs; // The batch may draw only a part of its mesh.
    ScreenTransform transform;
    int width, height;
    float margin;     // How far the rasteriser's vertices may be from ours, in pixels.
    float front_sign; // The sign of a front face's area.
    bool backfaces;
    // Depths become `far - depth`, so that 0 is farther than everything. A triangle is hidden only
    // by one that is nearer by more than the tolerance.
    float far, tolerance;

    _Atomic float *occluders; // For each sample: a nearness that the surface there has at least.
    uint8_t *flags;           // For each triangle.
} Culler;

// Returns x and y in pixels, and the nearness.
static inline Float4 project(const Culler *culler, uint32_t vertex) {
    const Float4 at = screen_transform_apply(&culler->transform, &culler->mesh->positions[vertex]);
    return at / (Float4){at[3], at[3], -1, 1} + (Float4){0, 0, culler->far};
}

// Its corners are in the first three lanes of `x` and `y`, and the fourth lane repeats the first.
typedef struct {
    Float4 x, y;
    Float4 low, high; // Its box, in x, y and nearness.
} Triangle;

static inline Triangle triangle_at(const Culler *culler, size_t index) {
    const uint32_t *corners = culler->mesh->indices + index * 3;
    const Float4 a = project(culler, corners[0]);
    const Float4 b = project(culler, corners[1]);
    const Float4 c = project(culler, corners[2]);
    return (Triangle){{a[0], b[0], c[0], a[0]},
                      {a[1], b[1], c[1], a[1]},
                      float4_min(a, float4_min(b, c)),
                      float4_max(a, float4_max(b, c))};
}

typedef struct {
    Triangle triangles[BLOCK_SIZE];
    uint32_t numbers[BLOCK_SIZE]; // In the mesh.
    uint8_t seen[BLOCK_SIZE];
    size_t count;
} Block;

// The pixels whose sample at `offset` lies in the triangle's box: the last column and row, and
// minus the first column and row.
static inline Int4 pixels_of(const Culler *culler, const Triangle *triangle, vec2s offset) {
    const Float4 box = {triangle->high[0], triangle->high[1], triangle->low[0], triangle->low[1]};
    const Float4 outwards =
        (box - (Float4){offset.x, offset.y, offset.x, offset.y}) * (Float4){1, 1, -1, -1};
    const Float4 lowest = {-1, -1, (float)-culler->width, (float)-culler->height};
    const Float4 highest = {(float)culler->width - 1, (float)culler->height - 1, 0, 0};
    return float4_floor(float4_clamp(outwards + culler->margin, lowest, highest));
}

// Whether a triangle covers a sample is unpredictable, so the steps below avoid branches: each
// makes a short list for the next.
typedef struct {
    Int4 pixels;       // As pixels_of gives them.
    uint32_t triangle; // In the block.
    int x, y;          // The next pixel to test.
} Candidate;

// Lists the triangles of a block whose boxes hold a sample.
static inline size_t find_candidates(const Culler *culler, const Block *block, vec2s offset,
                                     Candidate *candidates) {
    size_t count = 0;
    for (uint32_t i = 0; i < block->count; i++) {
        const Int4 pixels = pixels_of(culler, &block->triangles[i], offset);
        candidates[count] = (Candidate){pixels, i, -pixels[2], -pixels[3]};
        count += ((pixels[0] + pixels[2]) | (pixels[1] + pixels[3])) >= 0;
    }
    return count;
}

// Returns whether the triangle may be seen at one sample. With `occlude`, it also becomes the
// occluder there if it surely covers the sample. Threads may overwrite each other's occluders,
// which only leaves more triangles to be drawn.
static inline bool test_sample(const Culler *culler, const Triangle *triangle, vec2s at,
                               _Atomic float *occluder, bool occlude) {
    const Float4 to_x = triangle->x - at.x;
    const Float4 to_y = triangle->y - at.y;
    const Float4 next_x = {to_x[1], to_x[2], to_x[0], to_x[1]};
    const Float4 next_y = {to_y[1], to_y[2], to_y[0], to_y[1]};
    // The edge functions, and how much moving both ends of each edge by the margin could change
    // them.
    const Float4 edges = (to_x * next_y - to_y * next_x) * culler->front_sign;
    const Float4 doubt = (float4_abs(to_x) + float4_abs(to_y) + float4_abs(next_x) +
                          float4_abs(next_y) + 2 * culler->margin) *
                         culler->margin;
    const bool may_cover =
        float4_all(edges >= -doubt) | (culler->backfaces & float4_all(edges <= doubt));
    const float nearness = atomic_load_explicit(occluder, memory_order_relaxed);
    if (occlude) {
        const bool covers =
            float4_all(edges > doubt) | (culler->backfaces & float4_all(edges < -doubt));
        atomic_store_explicit(occluder, glm_max(triangle->low[2] * (float)covers, nearness),
                              memory_order_relaxed);
    }
    return may_cover & (triangle->high[2] + culler->tolerance >= nearness);
}

// Each round tests one sample of each candidate, and keeps those that have more.
__attribute__((always_inline)) static inline void test_block_at(const Culler *culler, Block *block,
                                                                int sample, bool occlude) {
    const vec2s offset = culler->samples->offsets[sample];
    Candidate candidates[BLOCK_SIZE];
    size_t count = find_candidates(culler, block, offset, candidates);
    _Atomic float *occluders =
        culler->occluders + (size_t)sample * (size_t)culler->width * (size_t)culler->height;
    for (int round = 0; count > 0 && round < MAX_TESTED_PIXELS; round++) {
        size_t left = 0;
        for (size_t i = 0; i < count; i++) {
            Candidate candidate = candidates[i];
            const vec2s at = {{(float)candidate.x + offset.x, (float)candidate.y + offset.y}};
            block->seen[candidate.triangle] |= test_sample(
                culler, &block->triangles[candidate.triangle], at,
                occluders + (size_t)candidate.y * (size_t)culler->width + candidate.x, occlude);
            const bool wraps = candidate.x == candidate.pixels[0];
            candidate.x = wraps ? -candidate.pixels[2] : candidate.x + 1;
            candidate.y += wraps;
            candidates[left] = candidate;
            left += candidate.y <= candidate.pixels[1];
        }
        count = left;
    }
    for (size_t i = 0; i < count; i++) {
        block->seen[candidates[i].triangle] = true;
    }
}

// Sets the flags of the block's triangles, and empties it.
__attribute__((always_inline)) static inline void test_block(const Culler *culler, Block *block,
                                                             bool occlude) {
    for (size_t i = 0; i < block->count; i++) {
        block->triangles[i] = triangle_at(culler, block->numbers[i]);
        block->seen[i] = false;
    }
    for (int sample = 0; sample < culler->samples->count; sample++) {
        test_block_at(culler, block, sample, occlude);
    }
    for (size_t i = 0; i < block->count; i++) {
        culler->flags[block->numbers[i]] = block->seen[i];
    }
    block->count = 0;
}

// With `occlude`, it tests all of the job's triangles, and otherwise those that are flagged.
__attribute__((always_inline)) static inline void run_job(const Culler *shared, size_t job,
                                                          bool occlude) {
    const Culler culler = *shared; // A copy cannot alias the flags, so it stays in registers.
    size_t skip = culler.triangle_count * job / culler.jobs;
    size_t left = culler.triangle_count * (job + 1) / culler.jobs - skip;
    Block block = {0};
    for (size_t i = 0; left > 0; i++) {
        const IndexRange range = batch_range(culler.frame, culler.batch, i);
        const size_t end = range.end / 3;
        size_t triangle = range.first / 3 + skip;
        skip = triangle > end ? triangle - end : 0;
        for (; triangle < end && left > 0; triangle++, left--) {
            block.numbers[block.count] = (uint32_t)triangle;
            block.count += occlude || culler.flags[triangle];
            if (block.count == BLOCK_SIZE) {
                test_block(&culler, &block, occlude);
            }
        }
    }
    test_block(&culler, &block, occlude);
}

static void find_occluders(void *context, size_t job) {
    run_job(context, job, true);
}

// A triangle that passed the first time may be hidden by one that came after it.
static void test_against_occluders(void *context, size_t job) {
    run_job(context, job, false);
}

// Returns false if the vertices cannot be placed exactly enough.
static bool set_up(Culler *culler, const Instance *instance, View view) {
    view.origin = glms_vec3_zero(); // Instances are relative to it already.
    const mat4s to_view = view_matrix(&view, instance_world(instance));
    const Bounds box = bounds_transform(culler->mesh->bounds, to_view);
    const float factor = (float)culler->samples->factor;
    culler->width = view.width * culler->samples->factor;
    culler->height = view.height * culler->samples->factor;
    culler->transform = screen_transform_make(
        &view, to_view, glms_vec2_scale(view_pixels_per_unit(&view), factor), 0);
    // The rasteriser also snaps vertices to 1/256 of a pixel.
    culler->margin =
        view_rounding_error(&view, to_view, culler->mesh->bounds, box.min.z) * factor + 1.0F / 256;
    culler->far = box.max.z;
    // This is far above the rounding of depths, both here and in the depth buffer.
    const float depth_range = view.perspective ? 0 : fabsf(view.near) + fabsf(view.far);
    culler->tolerance = 1e-4F * (fabsf(box.min.z) + fabsf(box.max.z) + depth_range);
    return box.min.z > view.near && culler->margin < 0.25F &&
           isfinite(glms_vec3_hadd(bounds_size(box)));
}

uint8_t *micro_triangles_find_visible(const Frame *frame, const Batch *batch, const View *view,
                                      const SamplePattern *samples, bool backfaces) {
    // With y pointing down, a front face's area is negative.
    Culler culler = {frame,
                     batch,
                     batch->mesh,
                     samples,
                     .front_sign = batch->mirrored ? 1 : -1,
                     .backfaces = backfaces};
    for (size_t i = 0; i < batch_range_count(batch); i++) {
        const IndexRange range = batch_range(frame, batch, i);
        culler.triangle_count += (range.end - range.first) / 3;
    }
    if (!set_up(&culler, &frame->instances.items[batch->first_instance], *view)) {
        return NULL;
    }
    const size_t useful_jobs = 1 + culler.triangle_count / MIN_JOB_SIZE;
    const size_t max_jobs = thread_count() * JOBS_PER_THREAD;
    culler.jobs = useful_jobs < max_jobs ? useful_jobs : max_jobs;
    culler.flags = calloc(mesh_triangle_count(batch->mesh) + 1, 1);
    culler.occluders = calloc((size_t)culler.width * (size_t)culler.height,
                              (size_t)samples->count * sizeof *culler.occluders);
    const bool ok = culler.flags && culler.occluders;
    if (ok) {
        parallel_for(culler.jobs, find_occluders, &culler);
        parallel_for(culler.jobs, test_against_occluders, &culler);
    }
    free(culler.occluders);
    if (!ok) {
        free(culler.flags);
        return NULL;
    }
    return culler.flags;
}
