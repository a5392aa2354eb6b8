// A map from a Hash to an index into an array that the caller owns. A zeroed HashMap is empty.
#pragma once

#include "base/hash.h"

#include <stdbool.h>

typedef struct {
    struct HashSlot *slots;
    size_t count, capacity;
} HashMap;

bool hash_map_find(const HashMap *map, Hash key, size_t *index);

// The key must not be in the map yet. Returns false when memory runs out.
bool hash_map_add(HashMap *map, Hash key, size_t index);
void hash_map_free(HashMap *map);
