// Numbers names in the order in which they are first seen. A zeroed table is empty.
#pragma once

#include "base/strings.h"

#include <stdint.h>

typedef struct {
    Strings list;    // by number
    uint32_t *slots; // a hash table of numbers plus 1
    size_t slot_count;
} Names;

bool names_find(const Names *names, const char *name, uint32_t *number);

// Finds the name, or else adds a copy. False when memory runs out.
bool names_add(Names *names, const char *name, uint32_t *number);
void names_free(Names *names);
