// Reads bytes and bits from a part of a KTX2 file. Numbers are little-endian, and the first bit of
// a byte is its lowest.
#pragma once

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const uint8_t *bytes; // not owned
    size_t size;
} Span;

// Returns false if the part does not lie within the whole.
static inline bool span_part(Span whole, uint64_t offset, uint64_t size, Span *part) {
    if (offset > whole.size || size > whole.size - offset) {
        return false;
    }
    *part = (Span){whole.bytes + offset, size};
    return true;
}

// Bytes beyond the end count as zero.
static inline uint64_t span_u64(Span span, size_t offset) {
    uint64_t value = 0;
    if (offset + sizeof value <= span.size) {
        memcpy(&value, span.bytes + offset, sizeof value);
        return le64toh(value);
    }
    for (size_t i = span.size; i > offset; i--) {
        value = value << 8 | span.bytes[i - 1];
    }
    return value;
}

static inline uint32_t span_u32(Span span, size_t offset) {
    return (uint32_t)span_u64(span, offset);
}

// Reading never fails, so that a decoder can check bits_are_valid once after many reads.
typedef struct {
    Span span;
    size_t position; // in bits
    bool invalid;    // Set by a decoder that meets a value which the format forbids.
} BitReader;

// `count` is at most 32.
static inline uint32_t bits_peek(const BitReader *reader, unsigned count) {
    const uint64_t bits = span_u64(reader->span, reader->position / 8) >> reader->position % 8;
    return (uint32_t)(bits & (((uint64_t)1 << count) - 1));
}

static inline uint32_t bits_read(BitReader *reader, unsigned count) {
    const uint32_t value = bits_peek(reader, count);
    reader->position += count;
    return value;
}

static inline bool bits_are_valid(const BitReader *reader) {
    return !reader->invalid && reader->position <= reader->span.size * 8;
}
