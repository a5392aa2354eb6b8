#include "image/png_text.h"

#include <isa-l/crc.h>
#include <stdint.h>
#include <string.h>

enum { SIGNATURE_SIZE = 8, CHUNK_FRAME = 12 }; // the frame is the length, the type and the CRC

typedef struct {
    const uint8_t *type, *data;
    size_t size;
    size_t end; // in the file; 0 before the first chunk
} Chunk;

static uint32_t read_u32(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)(bytes[1] << 16 | bytes[2] << 8 | bytes[3]);
}

// False if no whole chunk follows.
static bool next_chunk(const uint8_t *bytes, size_t size, Chunk *chunk) {
    size_t start = chunk->end;
    if (start == 0) {
        if (size < SIGNATURE_SIZE || memcmp(bytes, "\x89PNG\r\n\x1a\n", SIGNATURE_SIZE) != 0) {
            return false;
        }
        start = SIGNATURE_SIZE;
    }
    if (size - start < CHUNK_FRAME) {
        return false;
    }
    const size_t length = read_u32(bytes + start);
    if (length > size - start - CHUNK_FRAME) {
        return false;
    }
    *chunk = (Chunk){bytes + start + 4, bytes + start + 8, length, start + CHUNK_FRAME + length};
    return true;
}

static bool has_type(const Chunk *chunk, const char *type) {
    return memcmp(chunk->type, type, 4) == 0;
}

bool png_read_text(const void *bytes, size_t size, const char *key, char *value, size_t capacity) {
    if (capacity > 0) {
        value[0] = '\0';
    }
    const size_t key_size = strlen(key) + 1;
    for (Chunk chunk = {0}; next_chunk(bytes, size, &chunk) && !has_type(&chunk, "IEND");) {
        if (!has_type(&chunk, "tEXt") || chunk.size < key_size ||
            memcmp(chunk.data, key, key_size) != 0) {
            continue;
        }
        if (capacity > 0) {
            const size_t whole = chunk.size - key_size;
            const size_t length = whole < capacity ? whole : capacity - 1;
            memcpy(value, chunk.data + key_size, length);
            value[length] = '\0';
        }
        return true;
    }
    return false;
}

bool png_is_whole(const void *bytes, size_t size) {
    for (Chunk chunk = {0}; next_chunk(bytes, size, &chunk);) {
        if (crc32_gzip_refl(0, chunk.type, 4 + chunk.size) != read_u32(chunk.data + chunk.size)) {
            return false;
        }
        if (has_type(&chunk, "IEND")) {
            return chunk.end == size;
        }
    }
    return false;
}
