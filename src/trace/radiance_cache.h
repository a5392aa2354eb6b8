// The light that patches of the scene reflect, so that most paths can end at their first hit.
//
// The patches are the leaves of k-d trees over points that the camera's paths have hit. So they are
// small where much of the picture's light comes from, whatever the scene's scale, and there are
// none in places that no path reaches.
#pragma once

#include "trace/bvh.h"

enum { NORMAL_CLASSES = 6 };

typedef struct {
    vec3s center; // A little above the surface. It sees all of the patch's points.
    float radius; // 0 if the patch is not to be used.
    vec3s normal;
    bool obstructed; // Something stands within the radius, and may divide light from dark.
    vec3s radiance;
    uint32_t first, count; // In RadianceCache.points.
} Patch;

typedef struct {
    float position;
    uint32_t axis;
} Split;

// A zeroed one is empty, and finds nothing.
typedef struct {
    ARRAY(Hit) points; // The caller fills these, and the cache reorders them.
    // One complete tree for each axis that normals point along. Node 1 is its root, and node n has
    // the children 2n and 2n + 1. Its splits and its patches both start at `first`.
    struct {
        size_t first, leaf_count;
    } trees[NORMAL_CLASSES];
    ARRAY(Split) splits;
    ARRAY(Patch) patches;
    bool ready; // The caller sets this once it has given each patch its radiance.
} RadianceCache;

// Groups the points into patches. Returns false when memory runs out.
bool radiance_cache_build(RadianceCache *cache, const Bvh *bvh);
void radiance_cache_destroy(RadianceCache *cache);

// Returns the patch that can stand for a hit, or NULL. `is_first` says that the ray comes from a
// surface in the picture, where errors show most.
const Patch *radiance_cache_find(const RadianceCache *cache, const Bvh *bvh, const Hit *hit,
                                 bool is_first);
