// What a PNG's chunks tell without decoding its pixels.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// Copies the value of the first tEXt chunk with this key, cut to fit and ended with a NUL. False,
// with `value` empty, if there is none. The bytes are the file's: they need not be UTF-8.
bool png_read_text(const void *bytes, size_t size, const char *key, char *value, size_t capacity);

// Whether the signature and every chunk's CRC are right, and the file ends with its IEND chunk.
bool png_is_complete(const void *bytes, size_t size);
