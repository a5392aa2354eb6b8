// The physical pages of the virtual shadow maps. Each is a layer of one array texture, and is found
// again by the hash of its content.
#pragma once

#include "base/array.h"
#include "base/hash.h"
#include "gpu/device/gl.h"

typedef struct {
    Hash hash;
    long used; // The last round that used this page, or 0 if the slot is empty.
} PageSlot;

// A zeroed one is empty.
typedef struct {
    GLuint framebuffer, layers, table;
    ARRAY(PageSlot) slots;
    long round;
} PagePool;

// Starts a round in which `count` pages will be asked for.
bool page_pool_start(PagePool *pool, size_t count, Error *error);

// Returns the layer that holds a page, or -1. The page is then not evicted during this round.
int page_pool_find(PagePool *pool, Hash hash);

// Gives a page the least recently used layer, and binds that layer as the render target.
int page_pool_claim(PagePool *pool, Hash hash);

// Binds the layers, and a table that has the layer of each page or else -1, to their units.
void page_pool_sample(const PagePool *pool, const float *table, int width, int height);

// Marks all slots as empty, but keeps the texture.
void page_pool_empty(PagePool *pool);
void page_pool_destroy(PagePool *pool);
