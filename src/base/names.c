#include "base/names.h"

#include "base/hash.h"

#include <string.h>

// Returns the slot that holds the name, or the empty slot where it would be inserted.
static uint32_t *slot_of(const Names *names, const char *name) {
    for (Hash i = hash_text(0, name);; i++) {
        uint32_t *slot = &names->slots[i & (names->slot_count - 1)];
        if (*slot == 0 || strcmp(names->list.items[*slot - 1], name) == 0) {
            return slot;
        }
    }
}

static bool grow(Names *names) {
    const size_t count = names->slot_count ? names->slot_count * 2 : 16;
    uint32_t *slots = calloc(count, sizeof *slots);
    if (!slots) {
        return false;
    }
    free(names->slots);
    names->slots = slots;
    names->slot_count = count;
    for (uint32_t i = 0; i < names->list.count; i++) {
        *slot_of(names, names->list.items[i]) = i + 1;
    }
    return true;
}

bool names_find(const Names *names, const char *name, uint32_t *number) {
    const uint32_t found = names->slot_count ? *slot_of(names, name) : 0;
    if (found) {
        *number = found - 1;
    }
    return found != 0;
}

bool names_add(Names *names, const char *name, uint32_t *number) {
    if (names_find(names, name, number)) {
        return true;
    }
    *number = (uint32_t)names->list.count;
    if ((names->list.count * 2 >= names->slot_count && !grow(names)) ||
        !strings_add(&names->list, "%s", name)) {
        return false;
    }
    *slot_of(names, name) = *number + 1;
    return true;
}

void names_free(Names *names) {
    strings_free(&names->list);
    free(names->slots);
    *names = (Names){0};
}
