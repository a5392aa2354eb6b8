// A list of strings that owns them. A zeroed one is empty.
#pragma once

#include "base/array.h"
#include "base/error.h"

typedef ARRAY(char *) Strings;

// Appends a formatted string. False when memory runs out.
bool strings_add(Strings *strings, const char *format, ...) PRINTF_LIKE(2);
bool strings_contain(const Strings *strings, const char *text);

// In byte order, whatever the locale.
void strings_sort(Strings *strings);
void strings_free(Strings *strings);
