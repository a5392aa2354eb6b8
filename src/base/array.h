// Growable arrays. A zeroed one is empty; free(array.items) releases it.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(fixed_array) (sizeof(fixed_array) / sizeof((fixed_array)[0]))

#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count, capacity;                                                                    \
    }

// Makes room for `extra` more items. False when memory runs out, with the array as it was.
#define ARRAY_RESERVE(array, extra)                                                                \
    ((array)->capacity - (array)->count >= (size_t)(extra) ||                                      \
     ((array)->items = array_grow((array)->items, &(array)->capacity, (array)->count, (extra),     \
                                  sizeof *(array)->items),                                         \
      (array)->capacity - (array)->count >= (size_t)(extra)))

// Appends a value. False when memory runs out.
#define ARRAY_PUSH(array, ...)                                                                     \
    (ARRAY_RESERVE(array, 1) && ((array)->items[(array)->count] = (__VA_ARGS__), ++(array)->count))

// For the macros above: returns the larger block and raises *capacity, or else returns `items`.
void *array_grow(void *items, size_t *capacity, size_t count, size_t extra, size_t item_size);

// qsort that also takes an empty array with no storage.
void array_sort(void *items, size_t count, size_t item_size,
                int (*compare)(const void *, const void *));

// -1, 0 or 1, for comparison functions.
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))
