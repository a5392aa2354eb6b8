#include "asset/mesh/weld.h"

#include <stdlib.h>
#include <string.h>

// Makes a key that is equal for coincident positions. A coordinate that is only rounding error
// compared with the others, such as sin(2 pi), is treated as 0.
static inline void position_key(vec3s position, uint32_t bits[3]) {
    const float noise = 1e-7F * (fabsf(position.x) + fabsf(position.y) + fabsf(position.z));
    for (int axis = 0; axis < 3; axis++) {
        const float value = fabsf(position.raw[axis]) > noise ? position.raw[axis] : 0;
        memcpy(&bits[axis], &value, sizeof value);
    }
}

bool weld_table_create(WeldTable *table, size_t count) {
    size_t size = 16;
    while (size < count * 2 && size <= UINT32_MAX) {
        size *= 2;
    }
    *table = (WeldTable){calloc(size, sizeof *table->slots), (uint32_t)(size - 1)};
    return table->slots != NULL;
}

// The table's slot for a position that lies ahead is fetched while earlier positions are looked up.
bool weld_positions(const vec3s *positions, size_t count, uint32_t *first) {
    WeldTable table;
    if (!weld_table_create(&table, count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t key[3];
        position_key(positions[i], key);
        first[i] = weld_hash(key, 0);
    }
    for (uint32_t i = 0; i < count; i++) {
        weld_prefetch(&table, first[count - i > WELD_LOOKAHEAD ? i + WELD_LOOKAHEAD : i]);
        const uint32_t hash = first[i];
        uint32_t probe = hash;
        while (weld_next(&table, hash, &probe, &first[i])) {
            uint32_t key[3];
            uint32_t other[3];
            position_key(positions[i], key);
            position_key(positions[first[i]], other);
            if (memcmp(key, other, sizeof key) == 0) {
                break;
            }
        }
        if (first[i] == WELD_NONE) {
            weld_insert(&table, hash, probe, i);
            first[i] = i;
        }
    }
    free(table.slots);
    return true;
}
