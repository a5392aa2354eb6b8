// The canonical Huffman codes of BasisLZ (KTX 2.0 specification, "Compressed Huffman Tables").
#pragma once

#include "base/arena.h"
#include "image/ktx2/span.h"

typedef struct {
    uint16_t symbol;
    uint8_t length; // in bits, or 0 if no code starts this way
} HuffmanEntry;

typedef struct {
    const HuffmanEntry *entries; // one for each value of the next `bits` bits
    unsigned bits;
} HuffmanTable;

// Returns false only if memory runs out. A broken table marks the reader as invalid, and is still
// safe to decode with.
bool huffman_read_table(HuffmanTable *table, BitReader *reader, Arena *arena);

static inline unsigned huffman_decode(const HuffmanTable *table, BitReader *reader) {
    const HuffmanEntry entry = table->entries[bits_peek(reader, table->bits)];
    reader->position += entry.length;
    reader->invalid |= entry.length == 0;
    return entry.symbol;
}
