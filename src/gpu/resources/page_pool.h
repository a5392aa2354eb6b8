// The pages of cascades that the GPU holds, each a layer of one texture, found again by content.
#pragma once

#include "base/array.h"
#include "base/hash.h"
#include "gpu/device/gl.h"

typedef struct {
    Hash hash;
    long used; // the round that last asked for it; 0 if it is empty
} PageSlot;

// A zeroed one is empty.
typedef struct {
    GLuint framebuffer, layers, table;
    ARRAY(PageSlot) slots;
    long round;
} PagePool;

// Starts a round in which `count` pages will be asked for.
bool page_pool_start(PagePool *pool, size_t count, Error *error);

// The layer that holds a page, which is then safe for this round; or -1.
int page_pool_find(PagePool *pool, Hash hash);

// Gives a page the layer that has gone unused longest, and binds that to be drawn into.
int page_pool_claim(PagePool *pool, Hash hash);

// Binds the layers, and a table that has the layer of each page or else -1, to their units.
void page_pool_sample(const PagePool *pool, const float *table, int width, int height);

// Drops the pages, and keeps their layers for others.
void page_pool_empty(PagePool *pool);
void page_pool_destroy(PagePool *pool);
