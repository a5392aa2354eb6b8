// An arena allocator: many small allocations that are freed in one call. A zeroed Arena is empty.
#pragma once

#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *newest;
} Arena;

// Returns zeroed memory that is aligned for any type and lasts until arena_free, or NULL when
// memory runs out.
void *arena_alloc(Arena *arena, size_t count, size_t item_size);
char *arena_copy_string(Arena *arena, const char *text);
void arena_free(Arena *arena);
