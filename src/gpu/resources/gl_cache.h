// GL objects that are found by the hash of their content, and dropped once they go unused.
#pragma once

#include "base/array.h"
#include "base/hash_map.h"
#include "gpu/device/gl.h"

// A mesh or a texture. The names that it does not use are 0.
typedef struct {
    Hash key;
    long last_used; // A GlCache.epoch.
    GLuint vertex_array, vertices, indices, texture;
} GlAsset;

void gl_asset_delete(const GlAsset *asset);

// A zeroed one is empty.
typedef struct {
    ARRAY(GlAsset) assets;
    HashMap index;
    long epoch;
} GlCache;

// Finds the asset with this key, or adds one without GL objects for the caller to fill. The pointer
// lasts until the next call. NULL when memory runs out.
GlAsset *gl_cache_get(GlCache *cache, Hash key);

// Starts a new epoch, and deletes the assets that none of the last `kept_epochs` has used.
void gl_cache_expire(GlCache *cache, long kept_epochs);

// Deletes all assets. The cache can be used again.
void gl_cache_clear(GlCache *cache);
