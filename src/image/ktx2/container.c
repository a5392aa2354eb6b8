#include "image/ktx2/container.h"

#include "base/array.h"
#include "image/image.h"

#include <limits.h>

#define BROKEN(error, ...) FAIL(error, STATUS_INPUT, "broken KTX2: " __VA_ARGS__)
#define HOW_TO_ENCODE "encode it as ETC1S, UASTC or 8-bit RGBA"

enum { MAX_LEVELS = 32, LEVEL_ENTRY_SIZE = 24 };

void ktx2_read_size(Span header, int *width, int *height) {
    const uint32_t x = span_u32(header, KTX2_WIDTH);
    const uint32_t y = span_u32(header, KTX2_HEIGHT);
    *width = x > INT_MAX ? INT_MAX : (int)x;
    *height = y > INT_MAX ? INT_MAX : y == 0 ? 1 : (int)y;
}

static bool read_header(Ktx2File *file, Span bytes, Error *error) {
    if (bytes.size >= 7 && memcmp(bytes.bytes + 5, "11", 2) == 0) {
        return FAIL(error, STATUS_INPUT, "version 1 of KTX is not read; convert it to KTX2");
    }
    if (bytes.size < KTX2_LEVEL_INDEX) {
        return BROKEN(error, "the file is cut short");
    }
    if (memcmp(bytes.bytes, "\xabKTX 20\xbb\r\n\x1a\n", 12) != 0) {
        return BROKEN(error, "the identifier is damaged");
    }
    // A count of 0 asks the reader to make mipmaps from the one level that is there.
    file->level_count = span_u32(bytes, KTX2_LEVELS) ? span_u32(bytes, KTX2_LEVELS) : 1;
    if (file->level_count > MAX_LEVELS) {
        return FAIL(error, STATUS_INPUT, "a KTX2 with %u levels is over the limit of %d",
                    file->level_count, MAX_LEVELS);
    }
    ktx2_read_size(bytes, &file->width, &file->height);
    return image_check_size(file->width, file->height, error);
}

static bool find_levels(Ktx2File *file, Span bytes, Error *error) {
    // The smallest level is stored first, and level 0 is the one to keep.
    for (size_t level = file->level_count; level-- > 0;) {
        Span entry;
        if (!span_part(bytes, KTX2_LEVEL_INDEX + level * LEVEL_ENTRY_SIZE, LEVEL_ENTRY_SIZE,
                       &entry) ||
            !span_part(bytes, span_u64(entry, 0), span_u64(entry, 8), &file->level)) {
            return BROKEN(error, "the file ends before level %zu does", level);
        }
        file->inflated_size = span_u64(entry, 16);
    }
    return true;
}

// Returns whether a key/value pair has this key. If so, `value` is the rest, without a final NUL.
static bool has_key(Span pair, const char *key, Span *value) {
    const size_t size = strlen(key) + 1;
    if (pair.size < size || memcmp(pair.bytes, key, size) != 0) {
        return false;
    }
    *value = (Span){pair.bytes + size, strnlen((const char *)pair.bytes + size, pair.size - size)};
    return true;
}

static bool read_pair(Ktx2File *file, Span pair, Error *error) {
    Span value;
    if (has_key(pair, "KTXanimData", &value)) {
        return FAIL(error, STATUS_INPUT, "a KTX2 video is not read; save one frame of it");
    }
    if (has_key(pair, "KTXorientation", &value)) {
        const uint8_t across = value.size > 0 ? value.bytes[0] : 0;
        const uint8_t down = value.size > 1 ? value.bytes[1] : 'd';
        if (!across || !strchr("rl", across) || !strchr("du", down)) {
            return BROKEN(error, "KTXorientation is not rd, ru, ld or lu");
        }
        file->right_to_left = across == 'l';
        file->bottom_up = down == 'u';
    }
    if (has_key(pair, "KTXswizzle", &value)) {
        if (value.size == 4) {
            memcpy(file->swizzle, value.bytes, 4);
        }
        if (strspn(file->swizzle, "rgba01") != 4) {
            return BROKEN(error, "KTXswizzle is not four of r, g, b, a, 0 and 1");
        }
    }
    return true;
}

static bool read_metadata(Ktx2File *file, Span data, Error *error) {
    for (size_t at = 0; at < data.size;) {
        Span pair;
        if (!span_part(data, at + 4, span_u32(data, at), &pair)) {
            return BROKEN(error, "a key/value pair runs past the end of the metadata");
        }
        if (!read_pair(file, pair, error)) {
            return false;
        }
        at += 4 + (pair.size + 3) / 4 * 4;
    }
    return true;
}

static bool check_is_2d(Span header, Error *error) {
    const char *kind = span_u32(header, KTX2_FACES) > 1    ? "cube map"
                       : span_u32(header, KTX2_DEPTH) > 0  ? "3D texture"
                       : span_u32(header, KTX2_LAYERS) > 1 ? "array"
                                                           : NULL;
    return !kind || FAIL(error, STATUS_INPUT, "a KTX2 %s is not read; save one 2D picture", kind);
}

static bool refuse_hdr(Error *error) {
    return FAIL(error, STATUS_INPUT,
                "an HDR KTX2 is not read; " HOW_TO_ENCODE ", or a sky as Radiance HDR");
}

// The offsets in a data format descriptor, whose first block is always the basic one.
enum { BLOCK_SIZE = 10, MODEL = 12, TRANSFER = 14, FLAGS = 15, SAMPLES = 28 };
enum { SAMPLE_SIZE = 16, CHANNEL_TYPE = 3 };

static bool read_plain_format(Ktx2File *file, uint32_t vk_format, Span descriptor, Error *error) {
    // Each VkFormat is UNORM, and its SRGB twin is 6 further on.
    static const struct {
        uint32_t vk_format, texel_size;
        char layout[5];
    } FORMATS[] = {{9, 1, "r001"},  {16, 2, "rg01"}, {23, 3, "rgb1"}, {30, 3, "bgr1"},
                   {37, 4, "rgba"}, {44, 4, "bgra"}, {51, 4, "rgba"}};
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (vk_format == FORMATS[i].vk_format || vk_format == FORMATS[i].vk_format + 6) {
            file->encoding = KTX2_PLAIN;
            file->texel_size = FORMATS[i].texel_size;
            memcpy(file->layout, FORMATS[i].layout, sizeof file->layout);
            return true;
        }
    }
    enum { FLOAT_SAMPLE = 0x80, FIRST_COMPRESSED_MODEL = 128 };
    if (descriptor.bytes[SAMPLES + CHANNEL_TYPE] & FLOAT_SAMPLE) {
        return refuse_hdr(error);
    }
    return FAIL(error, STATUS_INPUT, "a KTX2 in VkFormat %u%s is not read; " HOW_TO_ENCODE,
                vk_format,
                descriptor.bytes[MODEL] >= FIRST_COMPRESSED_MODEL ? ", a GPU's block format," : "");
}

static bool read_basis_format(Ktx2File *file, Span descriptor, Error *error) {
    enum { ETC1S = 163, UASTC = 166, UASTC_HDR_4X4 = 167, UASTC_HDR_6X6 = 168, NONE = 16 };
    // The channel ids of the first two samples.
    static const struct {
        uint8_t model, first, second;
        char layout[5];
    } FORMATS[] = {
        {ETC1S, 0, NONE, "rgba"}, // RGB, which decodes as opaque
        {ETC1S, 0, 15, "rgba"},   // RGB and AAA
        {ETC1S, 3, NONE, "r001"}, // RRR
        {ETC1S, 3, 4, "ra01"},    // RRR and GGG
        {ETC1S, 3, 15, "rrra"},   // RRR and AAA
        {UASTC, 0, NONE, "rgb1"}, // RGB
        {UASTC, 3, NONE, "rgba"}, // RGBA
        {UASTC, 4, NONE, "r001"}, // RRR
        {UASTC, 5, NONE, "ra01"}, // RRRG
        {UASTC, 6, NONE, "rg01"}, // RG
    };
    const uint8_t model = descriptor.bytes[MODEL];
    if (model == UASTC_HDR_4X4 || model == UASTC_HDR_6X6) {
        return refuse_hdr(error);
    }
    if (model != ETC1S && model != UASTC) {
        return FAIL(error, STATUS_INPUT, "a KTX2 in colour model %d is not read; " HOW_TO_ENCODE,
                    model);
    }
    file->encoding = model == ETC1S ? KTX2_ETC1S : KTX2_UASTC;
    file->second_slice = descriptor.size >= SAMPLES + 2 * SAMPLE_SIZE;
    const uint8_t *channel = descriptor.bytes + SAMPLES + CHANNEL_TYPE;
    const int second = file->second_slice ? channel[SAMPLE_SIZE] % 16 : NONE;
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (FORMATS[i].model == model && FORMATS[i].first == *channel % 16 &&
            FORMATS[i].second == second) {
            memcpy(file->layout, FORMATS[i].layout, sizeof file->layout);
            return true;
        }
    }
    return BROKEN(error, "the data format descriptor's channels do not exist in %s",
                  model == ETC1S ? "ETC1S" : "UASTC");
}

static bool read_format(Ktx2File *file, uint32_t vk_format, Span blocks, Error *error) {
    enum { TRANSFER_SRGB = 2, PREMULTIPLIED = 1 };
    Span descriptor;
    if (!span_part(blocks, 0, 4 + (span_u32(blocks, BLOCK_SIZE) & 0xffff), &descriptor) ||
        descriptor.size < SAMPLES + SAMPLE_SIZE) {
        return BROKEN(error, "the data format descriptor is too short");
    }
    file->srgb = descriptor.bytes[TRANSFER] == TRANSFER_SRGB;
    file->premultiplied = descriptor.bytes[FLAGS] & PREMULTIPLIED;
    return vk_format ? read_plain_format(file, vk_format, descriptor, error)
                     : read_basis_format(file, descriptor, error);
}

static bool read_scheme(Ktx2File *file, uint32_t scheme, Error *error) {
    if (scheme > KTX2_ZLIB) {
        return FAIL(error, STATUS_INPUT,
                    "a KTX2 with supercompression scheme %u is not read; use Zstandard", scheme);
    }
    file->scheme = (Ktx2Scheme)scheme;
    return (scheme == KTX2_BASIS_LZ) == (file->encoding == KTX2_ETC1S) ||
           BROKEN(error, "ETC1S and BasisLZ can only be used together");
}

bool ktx2_open(Ktx2File *file, Span bytes, Error *error) {
    *file = (Ktx2File){0};
    if (!read_header(file, bytes, error)) {
        return false;
    }
    Span descriptor, metadata;
    if (!span_part(bytes, span_u32(bytes, KTX2_DESCRIPTOR), span_u32(bytes, KTX2_DESCRIPTOR + 4),
                   &descriptor) ||
        !span_part(bytes, span_u32(bytes, KTX2_METADATA), span_u32(bytes, KTX2_METADATA + 4),
                   &metadata) ||
        !span_part(bytes, span_u64(bytes, KTX2_GLOBAL_DATA), span_u64(bytes, KTX2_GLOBAL_DATA + 8),
                   &file->global_data)) {
        return BROKEN(error, "the file is cut short");
    }
    // The metadata comes first because only it tells a video from an array.
    return read_metadata(file, metadata, error) && check_is_2d(bytes, error) &&
           read_format(file, span_u32(bytes, KTX2_VK_FORMAT), descriptor, error) &&
           read_scheme(file, span_u32(bytes, KTX2_SCHEME), error) &&
           find_levels(file, bytes, error);
}
