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

bool weld_positions(const vec3s *positions, size_t count, uint32_t *first) {
    size_t size = 16;
    while (size < count * 2) {
        size *= 2;
    }
    uint32_t *slots = calloc(size, sizeof *slots); // position indices plus 1; 0 is empty
    if (!slots) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t key[3];
        position_key(positions[i], key);
        uint64_t hash = 0;
        for (int axis = 0; axis < 3; axis++) {
            hash = (hash ^ key[axis]) * 0x9e3779b97f4a7c15U;
            hash ^= hash >> 32;
        }
        for (;; hash++) {
            uint32_t *slot = &slots[hash & (size - 1)];
            *slot = *slot ? *slot : i + 1;
            uint32_t other[3];
            position_key(positions[*slot - 1], other);
            if (memcmp(key, other, sizeof key) == 0) {
                first[i] = *slot - 1;
                break;
            }
        }
    }
    free(slots);
    return true;
}
