// Content hashes, to tell whether something has changed. They do not resist an adversary.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef uint64_t Hash;

// Continues `hash` (0 to start) over more bytes.
Hash hash_bytes(Hash hash, const void *bytes, size_t size);
Hash hash_text(Hash hash, const char *text);

// For an lvalue with no padding and no pointers in it.
#define HASH_VALUE(hash, value) hash_bytes(hash, &(value), sizeof(value))
