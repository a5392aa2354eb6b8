#include "base/strings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool strings_add(Strings *strings, const char *format, ...) {
    if (!ARRAY_RESERVE(strings, 1)) {
        return false;
    }
    va_list arguments;
    va_start(arguments, format);
    const bool added = vasprintf(&strings->items[strings->count], format, arguments) >= 0;
    va_end(arguments);
    strings->count += added;
    return added;
}

bool strings_contain(const Strings *strings, const char *text) {
    for (size_t i = 0; i < strings->count; i++) {
        if (strcmp(strings->items[i], text) == 0) {
            return true;
        }
    }
    return false;
}

static int compare_strings(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void strings_sort(Strings *strings) {
    array_sort(strings->items, strings->count, sizeof *strings->items, compare_strings);
}

void strings_free(Strings *strings) {
    for (size_t i = 0; i < strings->count; i++) {
        free(strings->items[i]);
    }
    free(strings->items);
    *strings = (Strings){0};
}
