#include "image/ktx2/etc1s.h"

#include "image/ktx2/block.h"
#include "image/ktx2/huffman.h"

// The four RGBA colours that a block's texels choose from.
typedef struct {
    uint8_t colors[4][4];
} Endpoint;

// What all the slices of a file share.
typedef struct {
    Arena arena;
    unsigned endpoint_count, selector_count, history_size;
    Endpoint *endpoints;
    uint32_t *selectors; // two bits for each texel of a block
    HuffmanTable predictor_table, endpoint_table, selector_table, run_table;
} Codebooks;

// Indices into the codebooks.
typedef struct {
    uint16_t endpoint, selector;
} Block;

// The state of decoding one slice, which happens a row of blocks at a time.
typedef struct {
    const Codebooks *books;
    BitReader reader;
    Block *row, *above;

    uint8_t *predictors; // for each group of 2x2 blocks in the row, two bits a block
    uint8_t last_predictors;
    uint64_t predictor_run;
    unsigned last_endpoint;

    uint16_t *history; // recent selectors, in an approximate move-to-front order
    unsigned history_next;
    uint64_t selector_run;
} Slice;

static bool check_section(const BitReader *reader, const char *name, Error *error) {
    return bits_are_valid(reader) ||
           FAIL(error, STATUS_INPUT, "broken KTX2: the BasisLZ %s are invalid", name);
}

static Endpoint make_endpoint(const unsigned color[3], unsigned intensity) {
    // ETC1's small and large modifiers.
    static const int MODIFIERS[8][2] = {{2, 8},   {5, 17},  {9, 29},   {13, 42},
                                        {18, 60}, {24, 80}, {33, 106}, {47, 183}};
    const int *pair = MODIFIERS[intensity];
    const int modifiers[4] = {-pair[1], -pair[0], pair[0], pair[1]};
    Endpoint endpoint;
    for (int i = 0; i < 4; i++) {
        for (int c = 0; c < 3; c++) {
            const int value = (int)(color[c] << 3 | color[c] >> 2) + modifiers[i];
            endpoint.colors[i][c] = (uint8_t)(value < 0 ? 0 : value > 255 ? 255 : value);
        }
        endpoint.colors[i][3] = 255;
    }
    return endpoint;
}

static bool read_endpoints(Codebooks *books, Span span, Error *error) {
    BitReader reader = {span};
    HuffmanTable dark, middle, bright, intensities;
    books->endpoints = arena_alloc(&books->arena, books->endpoint_count, sizeof(Endpoint));
    if (!books->endpoints || !huffman_read_table(&dark, &reader, &books->arena) ||
        !huffman_read_table(&middle, &reader, &books->arena) ||
        !huffman_read_table(&bright, &reader, &books->arena) ||
        !huffman_read_table(&intensities, &reader, &books->arena)) {
        return FAIL_MEMORY(error);
    }
    const bool grey = bits_read(&reader, 1);
    unsigned color[3] = {16, 16, 16};
    unsigned intensity = 0;
    for (size_t i = 0; i < books->endpoint_count; i++) {
        intensity = (intensity + huffman_decode(&intensities, &reader)) % 8;
        for (int c = 0; c < 3; c++) {
            const HuffmanTable *table = color[c] < 10 ? &dark : color[c] < 22 ? &middle : &bright;
            color[c] = grey && c > 0 ? color[0] : (color[c] + huffman_decode(table, &reader)) % 32;
        }
        books->endpoints[i] = make_endpoint(color, intensity);
    }
    return check_section(&reader, "endpoints", error);
}

static bool read_selectors(Codebooks *books, Span span, Error *error) {
    BitReader reader = {span};
    const unsigned reserved = bits_read(&reader, 2);
    reader.invalid = reserved != 0;
    const bool raw = bits_read(&reader, 1);
    HuffmanTable changes;
    books->selectors = arena_alloc(&books->arena, books->selector_count, sizeof(uint32_t));
    if (!books->selectors || (!raw && !huffman_read_table(&changes, &reader, &books->arena))) {
        return FAIL_MEMORY(error);
    }
    uint32_t selector = 0;
    for (size_t i = 0; i < books->selector_count; i++) {
        if (raw || i == 0) {
            selector = bits_read(&reader, 32);
        } else {
            for (int shift = 0; shift < 32; shift += 8) {
                selector ^= (huffman_decode(&changes, &reader) & 255) << shift;
            }
        }
        books->selectors[i] = selector;
    }
    return check_section(&reader, "selectors", error);
}

static bool read_tables(Codebooks *books, Span span, Error *error) {
    BitReader reader = {span};
    if (!huffman_read_table(&books->predictor_table, &reader, &books->arena) ||
        !huffman_read_table(&books->endpoint_table, &reader, &books->arena) ||
        !huffman_read_table(&books->selector_table, &reader, &books->arena) ||
        !huffman_read_table(&books->run_table, &reader, &books->arena)) {
        return FAIL_MEMORY(error);
    }
    books->history_size = bits_read(&reader, 13);
    return check_section(&reader, "Huffman tables", error);
}

// The global data starts with a header, and then has a descriptor for each level.
enum { HEADER_SIZE = 20, DESCRIPTOR_SIZE = 20 };

static bool read_codebooks(Codebooks *books, const Ktx2File *file, Error *error) {
    const Span data = file->global_data;
    books->endpoint_count = span_u32(data, 0) & 0xffff;
    books->selector_count = span_u32(data, 0) >> 16;
    Span sections[3];
    size_t offset = HEADER_SIZE + DESCRIPTOR_SIZE * (size_t)file->level_count;
    for (size_t i = 0; i < 3; i++) {
        if (!span_part(data, offset, span_u32(data, 4 + 4 * i), &sections[i])) {
            return FAIL(error, STATUS_INPUT, "broken KTX2: the BasisLZ global data is too short");
        }
        offset += sections[i].size;
    }
    if (books->endpoint_count == 0 || books->selector_count == 0) {
        return FAIL(error, STATUS_INPUT, "broken KTX2: a BasisLZ codebook is empty");
    }
    return read_endpoints(books, sections[0], error) && read_selectors(books, sections[1], error) &&
           read_tables(books, sections[2], error);
}

// Reads a number in chunks of `bits` bits, each followed by a bit that says whether there is more.
static uint64_t read_chunks(BitReader *reader, unsigned bits) {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 32; shift += bits) {
        value |= (uint64_t)bits_read(reader, bits) << shift;
        if (!bits_read(reader, 1)) {
            return value;
        }
    }
    reader->invalid = true;
    return 0;
}

enum { SHORTEST_RUN = 3 };

static uint8_t next_predictors(Slice *slice) {
    enum { RUN = 256 };
    if (slice->predictor_run == 0) {
        const unsigned symbol = huffman_decode(&slice->books->predictor_table, &slice->reader);
        if (symbol != RUN) {
            slice->reader.invalid |= symbol > RUN;
            slice->last_predictors = (uint8_t)symbol;
            return slice->last_predictors;
        }
        slice->predictor_run = SHORTEST_RUN + read_chunks(&slice->reader, 4);
    }
    slice->predictor_run--;
    return slice->last_predictors;
}

static uint16_t next_endpoint(Slice *slice, size_t x, size_t y) {
    enum { LEFT, ABOVE, ABOVE_LEFT, DELTA };
    if (x % 2 == 0 && y % 2 == 0) {
        slice->predictors[x / 2] = next_predictors(slice);
    }
    const unsigned predictor = slice->predictors[x / 2] >> (x % 2 * 2 + y % 2 * 4) & 3;
    const unsigned count = slice->books->endpoint_count;
    unsigned endpoint = count;
    if (predictor == DELTA) {
        endpoint =
            slice->last_endpoint + huffman_decode(&slice->books->endpoint_table, &slice->reader);
        endpoint -= endpoint >= count ? count : 0;
    } else if (predictor == LEFT && x > 0) {
        endpoint = slice->last_endpoint;
    } else if (predictor == ABOVE && y > 0) {
        endpoint = slice->above[x].endpoint;
    } else if (predictor == ABOVE_LEFT && x > 0 && y > 0) {
        endpoint = slice->above[x - 1].endpoint;
    }
    slice->reader.invalid |= endpoint >= count;
    slice->last_endpoint = endpoint;
    return (uint16_t)endpoint;
}

// New selectors take turns in the back half of the history.
static void remember_selector(Slice *slice, uint16_t selector) {
    const unsigned size = slice->books->history_size;
    slice->history[slice->history_next++] = selector;
    if (slice->history_next >= size) {
        slice->history_next = size / 2;
    }
}

// A symbol is a selector's index, a place in the history, or a run of the history's first place.
static uint16_t next_selector(Slice *slice) {
    enum { LONG_RUN = 63 };
    const Codebooks *books = slice->books;
    if (slice->selector_run == 0) {
        const unsigned symbol = huffman_decode(&books->selector_table, &slice->reader);
        if (symbol < books->selector_count) {
            remember_selector(slice, (uint16_t)symbol);
            return (uint16_t)symbol;
        }
        const unsigned place = symbol - books->selector_count;
        if (place < books->history_size) {
            const uint16_t selector = slice->history[place];
            slice->history[place] = slice->history[place / 2];
            slice->history[place / 2] = selector;
            return selector;
        }
        slice->reader.invalid |= place > books->history_size || books->history_size == 0;
        const unsigned run = huffman_decode(&books->run_table, &slice->reader);
        slice->selector_run =
            SHORTEST_RUN + (run == LONG_RUN ? read_chunks(&slice->reader, 7) : run);
    }
    slice->selector_run--;
    return slice->history[0];
}

static bool read_row(Slice *slice, size_t columns, size_t y) {
    Block *row = slice->above;
    slice->above = slice->row;
    slice->row = row;
    for (size_t x = 0; x < columns; x++) {
        row[x].endpoint = next_endpoint(slice, x, y);
        row[x].selector = next_selector(slice);
    }
    return bits_are_valid(&slice->reader);
}

static bool open_slice(Slice *slice, Codebooks *books, const Ktx2File *file, size_t index,
                       Error *error) {
    enum { P_FRAME = 2 };
    if (span_u32(file->global_data, HEADER_SIZE) & P_FRAME) {
        return FAIL(error, STATUS_INPUT, "broken KTX2: the picture is marked as a video's P-frame");
    }
    const size_t columns = blocks_along(file->width);
    *slice = (Slice){books, .history_next = books->history_size / 2};
    const size_t entry = HEADER_SIZE + 4 + 8 * index;
    if (!span_part(file->level, span_u32(file->global_data, entry),
                   span_u32(file->global_data, entry + 4), &slice->reader.span)) {
        return FAIL(error, STATUS_INPUT, "broken KTX2: ETC1S slice %zu lies outside level 0",
                    index);
    }
    slice->row = arena_alloc(&books->arena, columns, sizeof(Block));
    slice->above = arena_alloc(&books->arena, columns, sizeof(Block));
    slice->predictors = arena_alloc(&books->arena, (columns + 1) / 2, 1);
    // The spare place stands in for a history of size 0.
    slice->history = arena_alloc(&books->arena, books->history_size + 1, sizeof(uint16_t));
    return (slice->row && slice->above && slice->predictors && slice->history) ||
           FAIL_MEMORY(error);
}

static void paint_color(TexelBlock *out, const Codebooks *books, Block block) {
    const Endpoint *endpoint = &books->endpoints[block.endpoint];
    uint32_t selector = books->selectors[block.selector];
    for (int i = 0; i < 16; i++, selector >>= 2) {
        memcpy(out->texels[i], endpoint->colors[selector & 3], 4);
    }
}

// Slices share their endpoints, so alpha's may not be quite grey. Basis Universal's encoder and
// transcoder both take green.
static void paint_alpha(TexelBlock *out, const Codebooks *books, Block block) {
    const Endpoint *endpoint = &books->endpoints[block.endpoint];
    uint32_t selector = books->selectors[block.selector];
    for (int i = 0; i < 16; i++, selector >>= 2) {
        out->texels[i][3] = endpoint->colors[selector & 3][1];
    }
}

static bool decode_slices(Image *image, Codebooks *books, const Ktx2File *file, Error *error) {
    Slice slices[2];
    const bool alpha = file->second_slice;
    if (!open_slice(&slices[0], books, file, 0, error) ||
        (alpha && !open_slice(&slices[1], books, file, 1, error)) ||
        !image_create(image, file->width, file->height, error)) {
        return false;
    }
    const size_t columns = blocks_along(image->width);
    for (size_t y = 0; y < blocks_along(image->height); y++) {
        for (int i = 0; i <= alpha; i++) {
            if (!read_row(&slices[i], columns, y)) {
                return FAIL(error, STATUS_INPUT,
                            "broken KTX2: ETC1S slice %d is invalid at pixel row %zu", i, y * 4);
            }
        }
        for (size_t x = 0; x < columns; x++) {
            TexelBlock block;
            paint_color(&block, books, slices[0].row[x]);
            if (alpha) {
                paint_alpha(&block, books, slices[1].row[x]);
            }
            block_store(&block, x, y, image);
        }
    }
    return true;
}

bool etc1s_decode(Image *image, const Ktx2File *file, Error *error) {
    Codebooks books = {0};
    const bool ok =
        read_codebooks(&books, file, error) && decode_slices(image, &books, file, error);
    arena_free(&books.arena);
    return ok;
}
