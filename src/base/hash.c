#include "base/hash.h"

#include <isa-l/crc64.h>
#include <string.h>

Hash hash_bytes(Hash hash, const void *bytes, size_t size) {
    // A CRC is linear, so hashes of hashes could cancel; the multiplication prevents that.
    const Hash crc = size ? crc64_ecma_refl(hash, bytes, size) : hash;
    const Hash mixed = (crc ^ (crc >> 32) ^ size) * 0x9e3779b97f4a7c15U;
    return mixed ^ (mixed >> 29);
}

Hash hash_text(Hash hash, const char *text) {
    return hash_bytes(hash, text, strlen(text) + 1);
}
