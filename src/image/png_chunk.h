// Walks the chunks of a PNG file in memory.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Set the first two members and zero the rest.
typedef struct {
    const uint8_t *file;
    size_t file_size;
    // The chunk at hand.
    const uint8_t *type, *data;
    uint32_t size;
    size_t end;
} Chunks;

// False if the file is no PNG, or no whole chunk follows.
bool chunks_next(Chunks *chunks);

bool chunk_is(const Chunks *chunks, const char *type);

// Whether its CRC is right.
bool chunk_crc_matches(const Chunks *chunks);

static inline uint32_t png_number(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)(bytes[1] << 16 | bytes[2] << 8 | bytes[3]);
}
