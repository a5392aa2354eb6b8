// Reads the header, the data format descriptor and the metadata of a KTX2 file (KTX File Format
// Specification 2.0), and refuses what gnomon cannot use as a texture.
#pragma once

#include "base/error.h"
#include "image/ktx2/span.h"

typedef enum { KTX2_PLAIN, KTX2_ETC1S, KTX2_UASTC } Ktx2Encoding;

// The values of supercompressionScheme.
typedef enum { KTX2_UNCOMPRESSED, KTX2_BASIS_LZ, KTX2_ZSTANDARD, KTX2_ZLIB } Ktx2Scheme;

// The spans point into the file's bytes.
typedef struct {
    int width, height; // within the limits of a picture
    uint32_t level_count;
    Ktx2Encoding encoding;
    Ktx2Scheme scheme;
    Span global_data;
    Span level;             // level 0, as stored
    uint64_t inflated_size; // of level 0, as the file states it

    unsigned texel_size; // in bytes, for a plain format
    bool second_slice;   // for ETC1S
    // Swizzles are four letters from "rgba01". `layout` gives the texture's channels in terms of
    // the decoded ones, and `swizzle` is the file's own, or "" if it has none.
    char layout[5], swizzle[5];
    bool right_to_left, bottom_up;
    bool premultiplied, srgb;
} Ktx2File;

// The offsets of the fields of the header.
enum {
    KTX2_VK_FORMAT = 12,
    KTX2_WIDTH = 20,
    KTX2_HEIGHT = 24,
    KTX2_DEPTH = 28,
    KTX2_LAYERS = 32,
    KTX2_FACES = 36,
    KTX2_LEVELS = 40,
    KTX2_SCHEME = 44,
    KTX2_DESCRIPTOR = 48,
    KTX2_METADATA = 56,
    KTX2_GLOBAL_DATA = 64,
    KTX2_LEVEL_INDEX = 80,
};

// Returns the size in a header, not checked against the limits. A 1D texture is one texel high.
void ktx2_read_size(Span header, int *width, int *height);

bool ktx2_open(Ktx2File *file, Span bytes, Error *error);
