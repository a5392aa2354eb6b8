// Many small allocations that are freed in one call. A zeroed Arena is empty.
#pragma once

#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *newest;
} Arena;

// Zeroed and aligned for any type; NULL when memory runs out.
void *arena_alloc(Arena *arena, size_t count, size_t item_size);
char *arena_copy_string(Arena *arena, const char *text);
void arena_free(Arena *arena);
