// A list of strings. The list owns the strings, and a zeroed list is empty.
#pragma once

#include "base/array.h"
#include "base/error.h"

typedef ARRAY(char *) Strings;

// Appends a formatted string. Returns false when memory runs out.
bool strings_add(Strings *strings, const char *format, ...) PRINTF_LIKE(2);
bool strings_contain(const Strings *strings, const char *text);

// Sorts in byte order, regardless of the locale.
void strings_sort(Strings *strings);
void strings_free(Strings *strings);
