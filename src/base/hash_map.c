#include "base/hash_map.h"

#include <stdlib.h>

struct HashSlot {
    Hash key;
    size_t index_plus_one; // 0 in an empty slot
};

static struct HashSlot *slot_for(const HashMap *map, Hash key) {
    size_t i = key & (map->capacity - 1);
    while (map->slots[i].index_plus_one && map->slots[i].key != key) {
        i = (i + 1) & (map->capacity - 1);
    }
    return &map->slots[i];
}

bool hash_map_find(const HashMap *map, Hash key, size_t *index) {
    const size_t stored = map->capacity ? slot_for(map, key)->index_plus_one : 0;
    if (stored) {
        *index = stored - 1;
    }
    return stored != 0;
}

bool hash_map_add(HashMap *map, Hash key, size_t index) {
    if (map->count * 2 >= map->capacity) {
        HashMap grown = {.count = map->count, .capacity = map->capacity ? map->capacity * 2 : 16};
        grown.slots = calloc(grown.capacity, sizeof *grown.slots);
        if (!grown.slots) {
            return false;
        }
        for (size_t i = 0; i < map->capacity; i++) {
            if (map->slots[i].index_plus_one) {
                *slot_for(&grown, map->slots[i].key) = map->slots[i];
            }
        }
        free(map->slots);
        *map = grown;
    }
    *slot_for(map, key) = (struct HashSlot){key, index + 1};
    map->count++;
    return true;
}

void hash_map_free(HashMap *map) {
    free(map->slots);
    *map = (HashMap){0};
}
