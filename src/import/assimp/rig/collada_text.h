// Looks up, in the XML of a Collada file, the few values that assimp 5.2 loses. It only searches
// the text, and leaves parsing to assimp. What is not found is an empty span.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *start, *end; // within a text that ends with a NUL
} Span;

// Returns the first element with this tag, from its "<" to its end, and moves `within` past it.
// Elements with this tag must not nest.
Span collada_next(Span *within, const char *tag);

static inline Span collada_first(Span within, const char *tag) {
    return collada_next(&within, tag);
}

// Returns an attribute's value, without the "#" of a reference.
Span collada_attribute(Span element, const char *name);

// Returns the first element with this tag whose attribute has this value.
Span collada_find(Span within, const char *tag, const char *attribute, Span value);

Span collada_span(const char *text);

// Reads up to `count` numbers from an element's content, and returns how many it found.
size_t collada_numbers(Span element, float *numbers, size_t count);
