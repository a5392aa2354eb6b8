// Content hashes for detecting changes. They are not cryptographic.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef uint64_t Hash;

// Returns `hash` updated with more bytes. Pass 0 to start a new hash.
Hash hash_bytes(Hash hash, const void *bytes, size_t size);
Hash hash_text(Hash hash, const char *text);

// Hashes the bytes of an lvalue, which must contain no padding and no pointers.
#define HASH_VALUE(hash, value) hash_bytes(hash, &(value), sizeof(value))
