#include "gpu/culling/micro_triangles.h"

#include "asset/mesh/prefetch.h"
#include "base/threads.h"
#include "gpu/culling/screen_transform.h"

#include <stdatomic.h>
#include <stdlib.h>

// Jobs are few and large, so that threads rarely work on the same part of the picture, which would
// make them fight over its cache lines. Triangles are tested in blocks that fit the cache.
enum { MIN_JOB_SIZE = 1 << 13, JOBS_PER_THREAD = 8, BLOCK_SIZE = 1 << 8 };

// A group is the triangles that are tested together, one in each SIMD lane.
enum { LANES = 4, BLOCK_GROUPS = BLOCK_SIZE / LANES };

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

typedef struct {
    Float4 x[3], y[3];      // By corner, in pixels.
    Float4 low[2], high[2]; // The box in x and y, widened by the margin.
} Group;

typedef struct {
    Group groups[BLOCK_GROUPS];
    Float4 nearest[BLOCK_GROUPS], farthest[BLOCK_GROUPS]; // As nearness.
    uint32_t numbers[BLOCK_SIZE];                         // In the mesh.
} Block;

static inline Float4 min_of(const Float4 corners[3]) {
    return float4_min(corners[0], float4_min(corners[1], corners[2]));
}

static inline Float4 max_of(const Float4 corners[3]) {
    return float4_max(corners[0], float4_max(corners[1], corners[2]));
}

static void project_block(const Culler *culler, Block *block, size_t group_count) {
    const vec3s *positions = culler->mesh->positions;
    const uint32_t *indices = culler->mesh->indices;
    Float4 rows[4][4];
    for (int i = 0; i < 16; i++) {
        rows[i / 4][i % 4] = float4_fill(culler->transform.columns[i % 4][i / 4]);
    }
    for (size_t i = 0; i < group_count; i++) {
        const uint32_t *numbers = &block->numbers[i * LANES];
        Group *group = &block->groups[i];
        mesh_prefetch(culler->mesh, (size_t)numbers[0] * 3);
        Float4 depths[3];
#pragma GCC unroll 3
        for (size_t k = 0; k < 3; k++) {
            const vec3s *a = &positions[indices[(size_t)numbers[0] * 3 + k]];
            const vec3s *b = &positions[indices[(size_t)numbers[1] * 3 + k]];
            const vec3s *c = &positions[indices[(size_t)numbers[2] * 3 + k]];
            const vec3s *d = &positions[indices[(size_t)numbers[3] * 3 + k]];
            const Float4 x = {a->x, b->x, c->x, d->x};
            const Float4 y = {a->y, b->y, c->y, d->y};
            const Float4 z = {a->z, b->z, c->z, d->z};
            Float4 at[4];
#pragma GCC unroll 4
            for (int row = 0; row < 4; row++) {
                at[row] = rows[row][0] * x + rows[row][1] * y + rows[row][2] * z + rows[row][3];
            }
            group->x[k] = at[0] / at[3];
            group->y[k] = at[1] / at[3];
            depths[k] = at[2];
        }
        block->nearest[i] = culler->far - min_of(depths);
        block->farthest[i] = culler->far - max_of(depths);
    }
    for (Group *group = block->groups; group < block->groups + group_count; group++) {
        group->low[0] = min_of(group->x) - culler->margin;
        group->low[1] = min_of(group->y) - culler->margin;
        group->high[0] = max_of(group->x) + culler->margin;
        group->high[1] = max_of(group->y) + culler->margin;
    }
}

// Whether a triangle covers a sample is unpredictable, so the steps below avoid branches: each
// makes a short list for the next.
typedef struct {
    Float4 x, y;                // The next pixel to test. A lane is done once y is past `bottom`.
    Float4 left, right, bottom; // Of the pixels whose sample lies in the box, inclusive.
    size_t group;
} Candidate;

// Returns the floor of a value, limited to the range from -1 to `highest`.
static inline Float4 floor_within(Float4 value, int highest) {
    const Float4 limited = float4_clamp(value, float4_fill(-1), float4_fill((float)highest));
    return __builtin_convertvector(float4_floor(limited), Float4);
}

// Lists the groups that have a box with a sample in it. A sample on the left or top edge of a box
// does not count, as the margin is wider than any error.
static inline size_t find_candidates(const Culler *culler, const Block *block, size_t group_count,
                                     vec2s offset, Candidate *candidates) {
    size_t count = 0;
    for (size_t i = 0; i < group_count; i++) {
        const Group *group = &block->groups[i];
        const Float4 left = floor_within(group->low[0] - offset.x, culler->width - 1) + 1;
        const Float4 top = floor_within(group->low[1] - offset.y, culler->height - 1) + 1;
        const Float4 right = floor_within(group->high[0] - offset.x, culler->width - 1);
        const Float4 bottom = float4_select(
            left <= right, floor_within(group->high[1] - offset.y, culler->height - 1),
            float4_fill(-1));
        candidates[count] = (Candidate){left, top, left, right, bottom, i};
        count += float4_any(top <= bottom);
    }
    return count;
}

// One sample for each triangle of a group.
typedef struct {
    Int4 x, y;
    Float4 occluder; // The nearness that the triangle has at least, or 0 if it may miss the sample.
    size_t group;
} Probe;

// Returns which triangles may cover their sample, and sets those that surely do in *covers.
static inline Int4 test_coverage(const Culler *culler, const Group *group, Float4 x, Float4 y,
                                 Int4 *covers) {
    Float4 least = float4_fill(INFINITY);
    Float4 most = -least;
    Float4 reach = {0};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        const Float4 to_x = group->x[k] - x;
        const Float4 to_y = group->y[k] - y;
        const Float4 next_x = group->x[(k + 1) % 3] - x;
        const Float4 next_y = group->y[(k + 1) % 3] - y;
        const Float4 edge = to_x * next_y - to_y * next_x;
        least = float4_min(edge, least);
        most = float4_max(edge, most);
        reach = float4_max(
            float4_abs(to_x) + float4_abs(to_y) + (float4_abs(next_x) + float4_abs(next_y)), reach);
    }
    // How much moving both ends of an edge by the margin could change its edge function.
    const Float4 doubt = (reach + 2 * culler->margin) * culler->margin;
    // It is positive inside a face that is drawn.
    const Float4 inside = culler->backfaces        ? float4_max(least, -most)
                          : culler->front_sign > 0 ? least
                                                   : -most;
    *covers = inside > doubt;
    return inside >= -doubt;
}

// Flags a triangle if it may be seen at its probe's sample. With `occlude`, it also becomes the
// occluder there. Threads may overwrite each other's occluders, which only leaves more triangles to
// be drawn.
static inline void test_depth(const Culler *culler, const Block *block, const Probe *probe,
                              size_t lane, _Atomic float *occluders, bool occlude) {
    _Atomic float *occluder =
        occluders + (size_t)probe->y[lane] * (size_t)culler->width + probe->x[lane];
    const float nearness = atomic_load_explicit(occluder, memory_order_relaxed);
    if (occlude) {
        atomic_store_explicit(occluder, glm_max(probe->occluder[lane], nearness),
                              memory_order_relaxed);
    }
    culler->flags[block->numbers[probe->group * LANES + lane]] |=
        block->nearest[probe->group][lane] + culler->tolerance >= nearness;
}

// Tests one sample of each candidate's triangles. Keeps the candidates that have more, and returns
// their number.
static inline size_t test_round(const Culler *culler, const Block *block, int sample,
                                Candidate *candidates, size_t count, bool occlude) {
    const vec2s offset = culler->samples->offsets[sample];
    Probe probes[BLOCK_GROUPS];
    uint32_t hits[BLOCK_SIZE]; // A probe's number times LANES, plus a lane.
    size_t hit_count = 0;
    size_t left = 0;
    for (uint32_t i = 0; i < count; i++) {
        Candidate at = candidates[i];
        Int4 covers;
        const unsigned lanes =
            float4_bits(test_coverage(culler, &block->groups[at.group], at.x + offset.x,
                                      at.y + offset.y, &covers) &
                        (at.y <= at.bottom));
        probes[i] =
            (Probe){__builtin_convertvector(at.x, Int4), __builtin_convertvector(at.y, Int4),
                    float4_select(covers, block->farthest[at.group], float4_fill(0)), at.group};
#pragma GCC unroll 4
        for (uint32_t lane = 0; lane < LANES; lane++) {
            hits[hit_count] = i * LANES + lane;
            hit_count += lanes >> lane & 1;
        }
        const Int4 wraps = at.x >= at.right;
        at.x = float4_select(wraps, at.left, at.x + 1);
        at.y += float4_select(wraps, float4_fill(1), float4_fill(0));
        candidates[left] = at;
        left += float4_any(at.y <= at.bottom);
    }
    _Atomic float *occluders =
        culler->occluders + (size_t)sample * (size_t)culler->width * (size_t)culler->height;
    for (size_t i = 0; i < hit_count; i++) {
        test_depth(culler, block, &probes[hits[i] / LANES], hits[i] % LANES, occluders, occlude);
    }
    return left;
}

// Sets the flags of the block's first `count` triangles.
static void test_block(const Culler *shared, Block *block, size_t count, bool occlude) {
    const Culler culler = *shared; // A copy cannot alias the flags, so it stays in registers.
    for (size_t i = 0; !occlude && i < count; i++) {
        // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.ArraySubscript): the caller set it
        culler.flags[block->numbers[i]] = false;
    }
    // The last triangle is repeated to fill its group.
    for (; count % LANES != 0; count++) {
        block->numbers[count] = block->numbers[count - 1];
    }
    const size_t group_count = count / LANES;
    project_block(&culler, block, group_count);
    for (int sample = 0; sample < culler.samples->count; sample++) {
        Candidate candidates[BLOCK_GROUPS];
        size_t left = find_candidates(&culler, block, group_count, culler.samples->offsets[sample],
                                      candidates);
        for (int round = 0; left > 0 && round < MAX_TESTED_PIXELS; round++) {
            left = test_round(&culler, block, sample, candidates, left, occlude);
        }
        for (size_t i = 0; i < left * LANES; i++) {
            const Candidate *rest = &candidates[i / LANES];
            culler.flags[block->numbers[rest->group * LANES + i % LANES]] |=
                rest->y[i % LANES] <= rest->bottom[i % LANES];
        }
    }
}

// With `occlude`, it tests all of the job's triangles, and otherwise those that are flagged.
static inline void run_job(const Culler *culler, size_t job, bool occlude) {
    size_t skip = culler->triangle_count * job / culler->jobs;
    size_t left = culler->triangle_count * (job + 1) / culler->jobs - skip;
    Block block;
    size_t count = 0;
    for (size_t i = 0; left > 0; i++) {
        const IndexRange range = batch_range(culler->frame, culler->batch, i);
        const size_t end = range.end / 3;
        size_t triangle = range.first / 3 + skip;
        skip = triangle > end ? triangle - end : 0;
        for (; triangle < end && left > 0; triangle++, left--) {
            block.numbers[count] = (uint32_t)triangle;
            count += occlude || culler->flags[triangle];
            if (count == BLOCK_SIZE) {
                test_block(culler, &block, count, occlude);
                count = 0;
            }
        }
    }
    test_block(culler, &block, count, occlude);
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
