#include "image/ktx2/uastc.h"

#include "base/array.h"
#include "image/ktx2/block.h"

// A pattern has a hexadecimal digit for each texel, row by row, which gives its subset.
typedef struct {
    uint8_t subsets, index_bits, count;
    const uint64_t *patterns;
} Partitions;

static const uint64_t TWO_PATTERNS[] = {
    0x0011001100110011, 0x0001000100010001, 0x1000100010001000, 0x0001001100110111,
    0x1111111011101100, 0x0011011101111111, 0x1110110010000000, 0x1111111011001000,
    0x0000000000010011, 0x1100100000000000, 0x0000000101111111, 0x1111111111101000,
    0x1110100000000000, 0x1111111100000000, 0x0000111111111111, 0x1111111111110000,
    0x1000111011111111, 0x1111111101110001, 0x0111001100010000, 0x0011000100000000,
    0x0000100011001110, 0x1111111101110011, 0x1000110011001110, 0x0011000100010000,
    0x1111011101110011, 0x0110011001100110, 0x1111000000001111, 0x1010101010101010,
    0x1111000011110000, 0x1001001101101100,
};
static const uint64_t MODE_7_PATTERNS[] = {
    0x0000111100000000, 0x0010001000100010, 0x1100110010000000, 0x0000000100110011,
    0x1111111100001111, 0x0100010001000100, 0x0001001111111111, 0x0111001100110011,
    0x1100000000111100, 0x0111011100000000, 0x0000000011101110, 0x1100000000001100,
    0x0111001100000000, 0x0000000111111111, 0x1111111111110110, 0x1100110011001000,
    0x1111111110001000, 0x0011011011001000, 0x1111011100000000,
};
static const uint64_t THREE_PATTERNS[] = {
    0x0000000011221122, 0x1111111100002222, 0x1111000000002222, 0x1111222200000000,
    0x1120112011201120, 0x0112011201120112, 0x0211021102110211, 0x2000200021112111,
    0x2012201220122012, 0x1111000022221111, 0x0022001100110022,
};

static const Partitions ONE_SUBSET = {1, 0, 1, (const uint64_t[]){0}};
static const Partitions TWO_SUBSETS = {2, 5, COUNT_OF(TWO_PATTERNS), TWO_PATTERNS};
static const Partitions MODE_7_SUBSETS = {2, 5, COUNT_OF(MODE_7_PATTERNS), MODE_7_PATTERNS};
static const Partitions THREE_SUBSETS = {3, 4, COUNT_OF(THREE_PATTERNS), THREE_PATTERNS};

// The ranges of endpoint values. Each value has some low bits and perhaps a high digit of base 3
// (a trit) or 5 (a quint). `scale` is C in ASTC's table of unquantization parameters, and `spread`
// multiplies the bits above the lowest to give 16 times its B.
typedef struct {
    uint8_t bits, base, scale;
    uint16_t spread;
} Range;

enum { OF_12, OF_16, OF_32, OF_40, OF_48, OF_160, OF_192, OF_256, RANGE_COUNT };

static const Range RANGES[RANGE_COUNT] = {
    [OF_12] = {2, 3, 93, 0x1160},
    [OF_16] = {4, 1},
    [OF_32] = {5, 1},
    [OF_40] = {3, 5, 26, 0x828},
    [OF_48] = {4, 3, 22, 0x410},
    [OF_160] = {5, 5, 6, 0x202},
    [OF_192] = {6, 3, 5, 0x101},
    [OF_256] = {8, 1},
};

enum { GREY_ALPHA = 2, RGB = 3, RGBA = 4 };

typedef struct {
    uint8_t code, code_bits;
    uint8_t hint_bits; // These only speed up transcoding to other block formats.
    uint8_t channels, range, weight_bits;
    bool dual_plane;              // One channel has weights of its own.
    const Partitions *partitions; // NULL for a block of one colour
} Mode;

static const Mode MODES[] = {
    [0] = {0x01, 4, 15, RGB, OF_192, 4, false, &ONE_SUBSET},
    [1] = {0x35, 6, 15, RGB, OF_256, 2, false, &ONE_SUBSET},
    [2] = {0x1d, 5, 15, RGB, OF_16, 3, false, &TWO_SUBSETS},
    [3] = {0x03, 5, 15, RGB, OF_12, 2, false, &THREE_SUBSETS},
    [4] = {0x13, 5, 15, RGB, OF_40, 2, false, &TWO_SUBSETS},
    [5] = {0x0b, 5, 15, RGB, OF_256, 3, false, &ONE_SUBSET},
    [6] = {0x1b, 5, 15, RGB, OF_160, 2, true, &ONE_SUBSET},
    [7] = {0x07, 5, 15, RGB, OF_40, 2, false, &MODE_7_SUBSETS},
    [8] = {0x17, 5},
    [9] = {0x0f, 5, 23, RGBA, OF_16, 2, false, &TWO_SUBSETS},
    [10] = {0x02, 3, 17, RGBA, OF_48, 4, false, &ONE_SUBSET},
    [11] = {0x00, 2, 17, RGBA, OF_48, 2, true, &ONE_SUBSET},
    [12] = {0x06, 3, 17, RGBA, OF_192, 3, false, &ONE_SUBSET},
    [13] = {0x1f, 5, 23, RGBA, OF_256, 1, true, &ONE_SUBSET},
    [14] = {0x0d, 5, 23, RGBA, OF_256, 2, false, &ONE_SUBSET},
    [15] = {0x05, 7, 23, GREY_ALPHA, OF_256, 4, false, &ONE_SUBSET},
    [16] = {0x15, 6, 23, GREY_ALPHA, OF_256, 2, false, &TWO_SUBSETS},
    [17] = {0x25, 6, 23, GREY_ALPHA, OF_256, 2, true, &ONE_SUBSET},
    [18] = {0x09, 4, 15, RGB, OF_32, 5, false, &ONE_SUBSET},
};

enum { MAX_CODE_BITS = 7, MAX_WEIGHT_BITS = 5, MAX_SUBSETS = 3, MAX_ENDPOINT_VALUES = 18 };

// The tables above, expanded so that a block needs only look-ups.
typedef struct {
    const Mode *modes[1 << MAX_CODE_BITS]; // by a block's first bits; NULL for the reserved mode
    uint8_t endpoints[RANGE_COUNT][256];   // from 0 to 255
    uint8_t weights[MAX_WEIGHT_BITS + 1][1 << MAX_WEIGHT_BITS]; // from 0 to 64
} Tables;

// Widens a value by repeating its bits.
static unsigned replicate(unsigned value, unsigned bits, unsigned wanted) {
    unsigned have = bits;
    for (; have < wanted; have *= 2) {
        value |= value << have;
    }
    return value >> (have - wanted);
}

static uint8_t unquantize(const Range *range, unsigned value) {
    if (range->base == 1) {
        return (uint8_t)replicate(value, range->bits, 8);
    }
    const unsigned digit = value >> range->bits;
    const unsigned low = value - (digit << range->bits);
    const unsigned level = (digit * range->scale + low / 2 * range->spread / 16) / 4;
    return (uint8_t)(low % 2 ? 255 - level : level);
}

static void fill_tables(Tables *tables) {
    for (const Mode *mode = MODES; mode < MODES + COUNT_OF(MODES); mode++) {
        for (size_t i = mode->code; i < COUNT_OF(tables->modes); i += 1U << mode->code_bits) {
            tables->modes[i] = mode;
        }
    }
    for (size_t i = 0; i < RANGE_COUNT; i++) {
        for (unsigned value = 0; value < (unsigned)RANGES[i].base << RANGES[i].bits; value++) {
            tables->endpoints[i][value] = unquantize(&RANGES[i], value);
        }
    }
    for (unsigned bits = 1; bits <= MAX_WEIGHT_BITS; bits++) {
        for (unsigned value = 0; value < 1U << bits; value++) {
            const unsigned weight = replicate(value, bits, 6);
            tables->weights[bits][value] = (uint8_t)(weight + (weight > 32));
        }
    }
}

// Reads `count` digits, which are packed in groups. `group_bits` gives the size of a group by the
// number of digits in it.
static inline void read_digits(BitReader *reader, unsigned base, unsigned group,
                               const uint8_t *group_bits, unsigned count, uint8_t *digits) {
    for (unsigned i = 0; i < count;) {
        const unsigned size = count - i < group ? count - i : group;
        unsigned packed = bits_read(reader, group_bits[size]);
        for (const unsigned end = i + size; i < end; i++, packed /= base) {
            digits[i] = (uint8_t)(packed % base);
        }
    }
}

// RGBA with 16 bits a channel and red lowest, so that one multiplication serves all four.
typedef uint64_t Color;
static const Color EACH_CHANNEL = 0x0001000100010001;

// Fills the low and the high endpoint of each subset.
static void read_endpoints(BitReader *reader, const Mode *mode, const Tables *tables,
                           Color endpoints[MAX_SUBSETS][2]) {
    const Range *range = &RANGES[mode->range];
    const unsigned count = 2U * mode->channels * mode->partitions->subsets;
    uint8_t digits[MAX_ENDPOINT_VALUES] = {0};
    if (range->base == 3) {
        read_digits(reader, 3, 5, (const uint8_t[]){0, 2, 4, 5, 7, 8}, count, digits);
    } else if (range->base == 5) {
        read_digits(reader, 5, 3, (const uint8_t[]){0, 3, 5, 7}, count, digits);
    }
    const uint8_t *digit = digits;
    for (unsigned subset = 0; subset < mode->partitions->subsets; subset++) {
        Color *pair = endpoints[subset];
        pair[0] = pair[1] = mode->channels == RGB ? (Color)255 << 48 : 0;
        for (unsigned c = 0; c < mode->channels; c++) {
            const Color place = mode->channels != GREY_ALPHA ? (Color)1 << 16 * c
                                : c == 0                     ? EACH_CHANNEL >> 16
                                                             : (Color)1 << 48;
            for (int end = 0; end < 2; end++) {
                const unsigned value =
                    (unsigned)*digit++ << range->bits | bits_read(reader, range->bits);
                pair[end] |= tables->endpoints[mode->range][value] * place;
            }
        }
    }
}

// Returns 64 times the colour.
static inline Color interpolate(const Color pair[2], unsigned weight) {
    return pair[0] * (64 - weight) + pair[1] * weight;
}

// ASTC widens endpoints to 16 bits, which makes a channel (257 * sum + 32) >> 14. This form of it
// stays within 16 bits. Like Basis Universal's own decoder, it rounds sRGB data in the same way.
static inline void put_texel(uint8_t texel[4], Color sum) {
    const Color low_bytes = 255 * EACH_CHANNEL;
    Color color = (sum + ((sum + 32 * EACH_CHANNEL) >> 8 & low_bytes)) >> 6 & low_bytes;
    color |= color >> 8;
    const uint32_t packed = htole32((uint32_t)((color & 0xffff) | (color >> 32 << 16)));
    memcpy(texel, &packed, 4);
}

// Returns false if the block's mode or pattern does not exist.
static bool decode_block(BitReader reader, const Tables *tables, TexelBlock *out) {
    const Mode *mode = tables->modes[bits_peek(&reader, MAX_CODE_BITS)];
    if (!mode) {
        return false;
    }
    reader.position += mode->code_bits + mode->hint_bits;
    if (!mode->partitions) {
        const uint32_t color = htole32(bits_read(&reader, 32));
        for (int i = 0; i < 16; i++) {
            memcpy(out->texels[i], &color, 4);
        }
        return true;
    }
    const unsigned index = bits_read(&reader, mode->partitions->index_bits);
    if (index >= mode->partitions->count) {
        return false;
    }
    Color second_plane = 0;
    if (mode->dual_plane) {
        const unsigned channel = mode->channels == GREY_ALPHA ? 3 : bits_read(&reader, 2);
        second_plane = (Color)0xffff << 16 * channel;
    }
    Color endpoints[MAX_SUBSETS][2] = {0};
    read_endpoints(&reader, mode, tables, endpoints);

    const uint8_t *weights = tables->weights[mode->weight_bits];
    uint64_t pattern = mode->partitions->patterns[index];
    unsigned unseen = ~0U;
    for (int i = 0; i < 16; i++, pattern <<= 4) {
        const uint64_t subset = pattern >> 60;
        // The first texel of a subset is its anchor, whose top bit is always 0 and is not stored.
        const unsigned bits = mode->weight_bits - (unseen >> subset & 1);
        unseen &= ~(1U << subset);
        Color sum = interpolate(endpoints[subset], weights[bits_read(&reader, bits)]);
        if (second_plane) {
            const Color other = interpolate(endpoints[subset], weights[bits_read(&reader, bits)]);
            sum = (sum & ~second_plane) | (other & second_plane);
        }
        put_texel(out->texels[i], sum);
    }
    return true;
}

bool uastc_decode(Image *image, Span blocks, Error *error) {
    Tables tables = {0};
    fill_tables(&tables);
    BitReader reader = {blocks};
    for (size_t y = 0; y < blocks_along(image->height); y++) {
        for (size_t x = 0; x < blocks_along(image->width); x++) {
            TexelBlock block;
            if (!decode_block(reader, &tables, &block)) {
                return FAIL(error, STATUS_INPUT,
                            "broken KTX2: the UASTC block at pixel (%zu, %zu) is invalid", x * 4,
                            y * 4);
            }
            block_store(&block, x, y, image);
            reader.position += (size_t)UASTC_BLOCK_SIZE * 8;
        }
    }
    return true;
}
