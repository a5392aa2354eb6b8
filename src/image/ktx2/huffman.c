#include "image/ktx2/huffman.h"

#include "base/array.h"

enum { MAX_LENGTH = 16, SYMBOL_BITS = 14 };

static uint32_t reverse_bits(uint32_t code, unsigned length) {
    uint32_t reversed = 0;
    for (unsigned i = 0; i < length; i++) {
        reversed = reversed << 1 | (code >> i & 1);
    }
    return reversed;
}

// Assigns the codes as Deflate does (RFC 1951, section 3.2.2).
static bool build(HuffmanTable *table, const uint8_t *lengths, size_t count, BitReader *reader,
                  Arena *arena) {
    uint32_t uses[MAX_LENGTH + 1] = {0};
    unsigned bits = 0;
    for (size_t i = 0; i < count; i++) {
        uses[lengths[i]] += lengths[i] > 0;
        bits = lengths[i] > bits ? lengths[i] : bits;
    }
    uint32_t next[MAX_LENGTH + 1] = {0};
    for (unsigned length = 1; length <= bits; length++) {
        next[length] = (next[length - 1] + uses[length - 1]) * 2;
    }
    const uint32_t size = 1U << bits;
    HuffmanEntry *entries = arena_alloc(arena, size, sizeof *entries);
    if (!entries) {
        return false;
    }
    *table = (HuffmanTable){entries, bits};
    reader->invalid |= next[bits] + uses[bits] > size;
    for (size_t i = 0; i < count && !reader->invalid; i++) {
        const uint8_t length = lengths[i];
        if (length) {
            for (uint32_t at = reverse_bits(next[length]++, length); at < size;
                 at += 1U << length) {
                entries[at] = (HuffmanEntry){(uint16_t)i, length};
            }
        }
    }
    return true;
}

// Reads the table with which another table's code lengths are encoded.
static bool read_length_table(HuffmanTable *table, BitReader *reader, Arena *arena) {
    static const uint8_t ORDER[] = {17, 18, 19, 20, 0,  8, 7,  9, 6,  10, 5,
                                    11, 4,  12, 3,  13, 2, 14, 1, 15, 16};
    uint8_t lengths[COUNT_OF(ORDER)] = {0};
    const size_t count = bits_read(reader, 5);
    reader->invalid |= count > COUNT_OF(ORDER);
    for (size_t i = 0; i < count && !reader->invalid; i++) {
        lengths[ORDER[i]] = (uint8_t)bits_read(reader, 3);
    }
    return build(table, lengths, COUNT_OF(lengths), reader, arena);
}

bool huffman_read_table(HuffmanTable *table, BitReader *reader, Arena *arena) {
    // The symbols after MAX_LENGTH stand for runs of zeros, or of the previous length.
    static const struct {
        uint8_t shortest, extra_bits;
        bool repeats;
    } RUNS[] = {{3, 3, false}, {11, 7, false}, {3, 2, true}, {7, 7, true}};

    uint8_t lengths[1 << SYMBOL_BITS] = {0};
    const size_t count = bits_read(reader, SYMBOL_BITS);
    if (count == 0) {
        return build(table, lengths, 0, reader, arena);
    }
    HuffmanTable length_table;
    if (!read_length_table(&length_table, reader, arena)) {
        return false;
    }
    for (size_t i = 0; i < count && !reader->invalid;) {
        const unsigned symbol = huffman_decode(&length_table, reader);
        if (symbol <= MAX_LENGTH) {
            lengths[i++] = (uint8_t)symbol;
            continue;
        }
        const size_t kind = symbol - MAX_LENGTH - 1;
        const size_t run = RUNS[kind].shortest + bits_read(reader, RUNS[kind].extra_bits);
        const uint8_t length = RUNS[kind].repeats && i > 0 ? lengths[i - 1] : 0;
        if (run > count - i || (RUNS[kind].repeats && length == 0)) {
            reader->invalid = true;
        } else {
            memset(lengths + i, length, run);
            i += run;
        }
    }
    return build(table, lengths, count, reader, arena);
}
