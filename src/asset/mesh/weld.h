// Finds the positions that coincide, as they do where a file repeats vertices along a seam.
#pragma once

#include "base/math/geometry.h"

#include <stdint.h>

// Sets first[i] to the lowest index of a position that coincides with positions[i]. The result does
// not depend on the unit of length. Returns false when memory runs out.
bool weld_positions(const vec3s *positions, size_t count, uint32_t *first);

// A hash table of indices into the caller's vertices, with linear probing. A slot holds an index
// plus 1 in the bits of `mask`. Its other bits are those of the hash, which saves most comparisons.
typedef struct {
    uint32_t *slots; // The caller frees them.
    uint32_t mask;
} WeldTable;

#define WELD_NONE UINT32_MAX

// How many look-ups ahead to call weld_prefetch, so that a slot arrives from memory in time.
enum { WELD_LOOKAHEAD = 32 };

// Makes a table for at least `count` vertices. Returns false when memory runs out.
bool weld_table_create(WeldTable *table, size_t count);

static inline uint32_t weld_hash(const uint32_t bits[3], uint32_t extra) {
    const uint64_t low = (bits[0] | (uint64_t)bits[1] << 32) * 0x9e3779b97f4a7c15U;
    const uint64_t high = (bits[2] | (uint64_t)extra << 32) * 0xd6e8feb86659fd93U;
    const uint64_t mixed = (low ^ low >> 32) + (high ^ high >> 29);
    return (uint32_t)(mixed * 0xbf58476d1ce4e5b9U >> 32);
}

static inline void weld_prefetch(const WeldTable *table, uint32_t hash) {
    __builtin_prefetch(&table->slots[hash & table->mask]);
}

// Finds the next vertex that may have this hash; *probe starts as the hash. If there is no more, it
// returns false, sets *index to WELD_NONE and leaves *probe ready for weld_insert.
static inline bool weld_next(const WeldTable *table, uint32_t hash, uint32_t *probe,
                             uint32_t *index) {
    for (uint32_t slot; (slot = table->slots[*probe & table->mask]) != 0;) {
        ++*probe;
        if ((slot ^ hash) <= table->mask) {
            *index = (slot & table->mask) - 1;
            return true;
        }
    }
    *index = WELD_NONE;
    return false;
}

static inline void weld_insert(WeldTable *table, uint32_t hash, uint32_t probe, uint32_t index) {
    table->slots[probe & table->mask] = (hash & ~table->mask) | (index + 1);
}
