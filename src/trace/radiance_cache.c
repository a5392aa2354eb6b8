#include "trace/radiance_cache.h"

#include "base/math/sampling.h"
#include "base/threads.h"

enum { PATCH_POINTS = 12, MIN_PATCH_POINTS = 4, PROBE_RAYS = 8 };

// How high a patch's centre is above the surface, as a share of its radius.
#define LIFT 0.1F

// A patch that is nearer than this many radii is not used, since its own error would show as a
// blotch on the surface beside it.
#define MIN_DISTANCE 1.0F

// The axes have unequal weights, so that a wall at 45 degrees does not lie between two classes.
static uint32_t normal_class(vec3s normal) {
    const vec3s size = VEC3(fabsf(normal.x), fabsf(normal.y) * 1.1F, fabsf(normal.z) * 1.05F);
    const uint32_t axis = size.x > glm_max(size.y, size.z) ? 0 : size.y > size.z ? 1 : 2;
    return axis * 2 + (normal.raw[axis] < 0);
}

static void swap_points(Hit *a, Hit *b) {
    const Hit kept = *a;
    *a = *b;
    *b = kept;
}

// Hoare's selection: afterwards no point before `middle` lies further along the axis than any
// point after it.
static void select_median(Hit *points, long count, long middle, uint32_t axis) {
    for (long low = 0, high = count - 1; low < high;) {
        const float pivot = points[middle].position.raw[axis];
        long left = low;
        long right = high;
        while (left <= right) {
            while (points[left].position.raw[axis] < pivot) {
                left++;
            }
            while (points[right].position.raw[axis] > pivot) {
                right--;
            }
            if (left <= right) {
                swap_points(&points[left++], &points[right--]);
            }
        }
        low = right < middle ? left : low;
        high = middle < left ? right : high;
    }
}

static Bounds bounds_of(const Hit *points, size_t count) {
    Bounds box = BOUNDS_EMPTY;
    for (size_t i = 0; i < count; i++) {
        box = bounds_with_point(box, points[i].position);
    }
    return box;
}

static Split split_points(Hit *points, size_t count, size_t middle) {
    const vec3s size = bounds_size(bounds_of(points, count));
    const uint32_t axis = size.x > glm_max(size.y, size.z) ? 0 : size.y > size.z ? 1 : 2;
    select_median(points, (long)count, (long)middle, axis);
    return (Split){points[middle].position.raw[axis], axis};
}

static bool build_tree(RadianceCache *cache, uint32_t tree, size_t first, size_t count) {
    size_t leaves = 1;
    while (leaves * 2 * PATCH_POINTS <= count) {
        leaves *= 2;
    }
    if (!ARRAY_RESERVE(&cache->splits, leaves) || !ARRAY_RESERVE(&cache->patches, leaves)) {
        return false;
    }
    cache->trees[tree].first = cache->patches.count;
    cache->trees[tree].leaf_count = leaves;
    Split *splits = cache->splits.items + cache->splits.count;
    cache->splits.count += leaves;
    for (size_t nodes = 1; nodes < leaves; nodes *= 2) {
        for (size_t i = 0; i < nodes; i++) {
            const size_t start = count * i / nodes;
            splits[nodes + i] =
                split_points(cache->points.items + first + start, count * (i + 1) / nodes - start,
                             count * (2 * i + 1) / (2 * nodes) - start);
        }
    }
    for (size_t i = 0; i < leaves; i++) {
        const size_t start = count * i / leaves;
        cache->patches.items[cache->patches.count++] =
            (Patch){.first = (uint32_t)(first + start),
                    .count = (uint32_t)(count * (i + 1) / leaves - start)};
    }
    return true;
}

static bool is_obstructed(const Patch *patch, const Bvh *bvh) {
    const vec3s across = perpendicular_to(patch->normal);
    for (int i = 0; i < PROBE_RAYS; i++) {
        const vec3s direction =
            glms_vec3_rotate(across, 2 * GLM_PIf * (float)i / PROBE_RAYS, patch->normal);
        if (bvh_is_blocked(bvh, &(Ray){patch->center, direction, 0, patch->radius * 1.1F})) {
            return true;
        }
    }
    return false;
}

static bool sees(const Patch *patch, const Bvh *bvh, vec3s position) {
    const Ray ray = ray_between(patch->center, position);
    return !bvh_is_blocked(bvh, &ray);
}

typedef struct {
    RadianceCache *cache;
    const Bvh *bvh;
} Placement;

// Centres a patch on its most central point, and drops the points that are hidden from there.
static void place_patch(void *context, size_t index) {
    const Placement *job = context;
    Patch *patch = &job->cache->patches.items[index];
    if (patch->count < MIN_PATCH_POINTS) {
        return;
    }
    Hit *points = job->cache->points.items + patch->first;
    const Bounds box = bounds_of(points, patch->count);
    for (size_t i = 1; i < patch->count; i++) {
        if (glms_vec3_distance2(points[i].position, bounds_center(box)) <
            glms_vec3_distance2(points[0].position, bounds_center(box))) {
            swap_points(&points[0], &points[i]);
        }
    }
    patch->radius = 1.3F * bounds_radius(box);
    patch->normal = points[0].normal;
    patch->center = vec3_add_scaled(points[0].position, patch->normal, patch->radius * LIFT);
    patch->obstructed = is_obstructed(patch, job->bvh);
    for (size_t i = patch->count; i-- > 0;) {
        if (!sees(patch, job->bvh, points[i].position)) {
            swap_points(&points[i], &points[--patch->count]);
            patch->obstructed = true;
        }
    }
    patch->radius = patch->count < MIN_PATCH_POINTS ? 0 : patch->radius;
}

bool radiance_cache_build(RadianceCache *cache, const Bvh *bvh) {
    cache->ready = false;
    cache->splits.count = cache->patches.count = 0;
    size_t end = 0;
    for (uint32_t tree = 0; tree < NORMAL_CLASSES; tree++) {
        const size_t first = end;
        for (size_t i = first; i < cache->points.count; i++) {
            if (normal_class(cache->points.items[i].normal) == tree) {
                swap_points(&cache->points.items[i], &cache->points.items[end++]);
            }
        }
        if (!build_tree(cache, tree, first, end - first)) {
            return false;
        }
    }
    parallel_for(cache->patches.count, place_patch, &(Placement){cache, bvh});
    return true;
}

void radiance_cache_destroy(RadianceCache *cache) {
    free(cache->points.items);
    free(cache->splits.items);
    free(cache->patches.items);
    *cache = (RadianceCache){0};
}

const Patch *radiance_cache_find(const RadianceCache *cache, const Bvh *bvh, const Hit *hit,
                                 bool is_first) {
    if (!cache->ready) {
        return NULL;
    }
    const uint32_t tree = normal_class(hit->normal);
    const size_t leaves = cache->trees[tree].leaf_count;
    const Split *splits = cache->splits.items + cache->trees[tree].first;
    size_t node = 1;
    while (node < leaves) {
        node = 2 * node + (hit->position.raw[splits[node].axis] >= splits[node].position);
    }
    const Patch *patch = &cache->patches.items[cache->trees[tree].first + node - leaves];
    const vec3s offset = glms_vec3_sub(patch->center, hit->position);
    if (glms_vec3_norm2(offset) >= patch->radius * patch->radius ||
        (is_first && hit->distance < MIN_DISTANCE * patch->radius)) {
        return NULL;
    }
    // Light must not leak through a wall, so a hit that may be behind one has to see the centre.
    const float depth = glms_vec3_dot(offset, patch->normal) / (patch->radius * LIFT);
    const bool is_plain = !patch->obstructed && fabsf(depth - 1) < 0.1F;
    return is_plain || sees(patch, bvh, hit->position) ? patch : NULL;
}
