#include "gpu/resources/gl_cache.h"

#include <stdlib.h>

GlAsset *gl_cache_get(GlCache *cache, Hash key) {
    size_t index = cache->assets.count;
    if (!hash_map_find(&cache->index, key, &index)) {
        if (!ARRAY_RESERVE(&cache->assets, 1) || !hash_map_add(&cache->index, key, index)) {
            return NULL;
        }
        cache->assets.items[cache->assets.count++] = (GlAsset){key};
    }
    cache->assets.items[index].last_used = cache->epoch;
    return &cache->assets.items[index];
}

void gl_asset_delete(const GlAsset *asset) {
    gl.DeleteVertexArrays(1, &asset->vertex_array);
    gl.DeleteBuffers(1, &asset->vertices);
    gl.DeleteBuffers(1, &asset->indices);
    gl.DeleteTextures(1, &asset->texture);
}

void gl_cache_expire(GlCache *cache, long kept_epochs) {
    const size_t count = cache->assets.count;
    cache->epoch++;
    cache->assets.count = 0;
    hash_map_free(&cache->index);
    for (size_t i = 0; i < count; i++) {
        const GlAsset asset = cache->assets.items[i];
        // If memory for the index runs out, the asset is simply uploaded again when it is needed.
        if (cache->epoch - asset.last_used <= kept_epochs &&
            hash_map_add(&cache->index, asset.key, cache->assets.count)) {
            cache->assets.items[cache->assets.count++] = asset;
        } else {
            gl_asset_delete(&asset);
        }
    }
}

void gl_cache_clear(GlCache *cache) {
    gl_cache_expire(cache, 0);
    free(cache->assets.items);
    *cache = (GlCache){0};
}
