// A string interning table, which numbers names in the order in which they are first added. A
// zeroed table is empty.
#pragma once

#include "base/strings.h"

#include <stdint.h>

typedef struct {
    Strings list;    // the names, indexed by number
    uint32_t *slots; // a hash table that stores number + 1, or 0 in an empty slot
    size_t slot_count;
} Names;

bool names_find(const Names *names, const char *name, uint32_t *number);

// Sets *number to the name's number, after adding a copy of the name if it is new. Returns false
// when memory runs out.
bool names_add(Names *names, const char *name, uint32_t *number);
void names_free(Names *names);
