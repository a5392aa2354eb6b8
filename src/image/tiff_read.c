// Decodes TIFF. Grey, palette and RGB samples are converted here, because libtiff's own conversion
// premultiplies alpha and keeps only 8 bits.
#include "image/decoders.h"
#include "image/tiff_file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SAMPLES = 16, MAX_SPARE_TILE_SIDE = 4096, FULL = 65535 };

typedef struct {
    TiffFile file;
    Image *image;
    uint32_t width, height; // as stored, before the orientation is applied
    uint16_t bits, samples, photometric, orientation;
    bool planar, tiled;
    uint32_t block_width, block_height; // of a strip or a tile
    ptrdiff_t first, step_x, step_y;    // where stored pixels go in the image

    unsigned colors; // the number of colour samples
    unsigned alpha;  // the index of the alpha sample, or 0 for none
    uint16_t alpha_kind;
    const uint16_t *palette[3];
    unsigned palette_scale;
} Reader;

bool tiff_matches(const uint8_t *bytes, size_t size) {
    // 42 marks a classic TIFF, and 43 a BigTIFF.
    return size >= 4 && (memcmp(bytes, "II*\0", 4) == 0 || memcmp(bytes, "MM\0*", 4) == 0 ||
                         memcmp(bytes, "II+\0", 4) == 0 || memcmp(bytes, "MM\0+", 4) == 0);
}

static uint16_t short_field(const Reader *reader, uint32_t tag, uint16_t fallback) {
    libtiff.TIFFGetField(reader->file.handle, tag, &fallback);
    return fallback;
}

static uint32_t long_field(const Reader *reader, uint32_t tag, uint32_t fallback) {
    libtiff.TIFFGetField(reader->file.handle, tag, &fallback);
    return fallback;
}

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

// Returns the size of the upright picture.
static Dimensions read_size(Reader *reader) {
    reader->width = smaller(long_field(reader, TIFFTAG_IMAGEWIDTH, 0), INT_MAX);
    reader->height = smaller(long_field(reader, TIFFTAG_IMAGELENGTH, 0), INT_MAX);
    reader->orientation = short_field(reader, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    return reader->orientation >= ORIENTATION_LEFTTOP
               ? (Dimensions){(int)reader->height, (int)reader->width}
               : (Dimensions){(int)reader->width, (int)reader->height};
}

// Orientations 1 to 4 put the first pixel in each corner in turn, clockwise from the top left. So
// do 5 to 8, in which stored rows are columns.
static void orient(Reader *reader) {
    const ptrdiff_t width = reader->image->width;
    const ptrdiff_t height = reader->image->height;
    const int corner = (reader->orientation + 3) % 4;
    const bool right = corner == 1 || corner == 2;
    const bool bottom = corner >= 2;
    const ptrdiff_t across = right ? -1 : 1;
    const ptrdiff_t down = bottom ? -width : width;
    const bool transposed = reader->orientation >= ORIENTATION_LEFTTOP;
    reader->first = (right ? width - 1 : 0) + (bottom ? (height - 1) * width : 0);
    reader->step_x = transposed ? down : across;
    reader->step_y = transposed ? across : down;
}

static inline void put_pixel(const Reader *reader, uint32_t x, uint32_t y, const unsigned rgba[4]) {
    const ptrdiff_t at = 4 * (reader->first + x * reader->step_x + y * reader->step_y);
    for (int c = 0; c < 4; c++) {
        reader->image->pixels[at + c] = (uint8_t)((rgba[c] + 128) / 257);
    }
    for (int c = 0; reader->image->deep && c < 4; c++) {
        reader->image->deep[at + c] = (uint16_t)rgba[c];
    }
}

static size_t row_size(const Reader *reader) {
    return ((size_t)reader->block_width * (reader->planar ? 1U : reader->samples) * reader->bits +
            7) /
           8;
}

static bool read_layout(Reader *reader, Error *error) {
    reader->bits = short_field(reader, TIFFTAG_BITSPERSAMPLE, 1);
    reader->samples = short_field(reader, TIFFTAG_SAMPLESPERPIXEL, 1);
    reader->photometric =
        short_field(reader, TIFFTAG_PHOTOMETRIC,
                    reader->samples >= 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
    reader->planar = short_field(reader, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
    const uint16_t format = short_field(reader, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    if (format != SAMPLEFORMAT_UINT && format != SAMPLEFORMAT_VOID) {
        return FAIL(error, STATUS_INPUT,
                    "a TIFF with %s samples is not read; save it with 8 or 16 unsigned bits",
                    format == SAMPLEFORMAT_IEEEFP ? "floating-point" : "signed or complex");
    }
    if (reader->bits == 0 || 16 % reader->bits != 0) {
        return FAIL(error, STATUS_INPUT,
                    "a TIFF with %d-bit samples is not read; save it with 8 or 16 bits",
                    reader->bits);
    }
    if (reader->samples > MAX_SAMPLES) {
        return FAIL(error, STATUS_INPUT, "a TIFF with %d channels is over the limit of %d",
                    reader->samples, MAX_SAMPLES);
    }
    reader->tiled = libtiff.TIFFIsTiled(reader->file.handle);
    const uint32_t width = reader->tiled ? long_field(reader, TIFFTAG_TILEWIDTH, 0) : reader->width;
    const uint32_t height =
        reader->tiled
            ? long_field(reader, TIFFTAG_TILELENGTH, 0)
            : smaller(long_field(reader, TIFFTAG_ROWSPERSTRIP, UINT32_MAX), reader->height);
    reader->block_width = width;
    reader->block_height = height;
    if (width == 0 || height == 0 || width > reader->width + MAX_SPARE_TILE_SIDE ||
        height > reader->height + MAX_SPARE_TILE_SIDE) {
        return FAIL(error, STATUS_INPUT,
                    "broken TIFF: tiles of %ux%u do not suit a picture of %ux%u", width, height,
                    reader->width, reader->height);
    }
    return row_size(reader) * height * (reader->planar ? reader->samples : 1U) <= TIFF_MAX_BLOCK ||
           FAIL(error, STATUS_INPUT, "a TIFF strip or tile of %ux%u is over the limit of 1 GiB",
                width, height);
}

// Some writers, such as OpenCV, do not mark their alpha, so a lone extra sample counts as alpha.
static void find_alpha(Reader *reader) {
    uint16_t count = 0;
    const uint16_t *kinds = NULL;
    libtiff.TIFFGetField(reader->file.handle, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    reader->alpha = reader->samples == reader->colors + 1 ? reader->colors : 0;
    for (unsigned i = 0; i < count && reader->colors + i < reader->samples; i++) {
        if (kinds[i] != EXTRASAMPLE_UNSPECIFIED) {
            reader->alpha = reader->colors + i;
            reader->alpha_kind = kinds[i];
            return;
        }
    }
}

static bool read_palette(Reader *reader, Error *error) {
    const uint16_t **palette = reader->palette;
    if (!libtiff.TIFFGetField(reader->file.handle, TIFFTAG_COLORMAP, &palette[0], &palette[1],
                              &palette[2])) {
        return FAIL(error, STATUS_INPUT, "broken TIFF: the palette is missing");
    }
    // Entries should have 16 bits, but some old writers store 8.
    unsigned used = 0;
    for (size_t i = 0; i < (size_t)1 << reader->bits; i++) {
        used |= (unsigned)palette[0][i] | palette[1][i] | palette[2][i];
    }
    reader->palette_scale = used < 256 ? 257 : 1;
    return true;
}

// libtiff has put 16-bit samples in the machine's byte order.
static inline unsigned sample_at(const uint8_t *row, size_t index, unsigned bits) {
    if (bits == 8) {
        return row[index];
    }
    if (bits == 16) {
        uint16_t value;
        memcpy(&value, row + 2 * index, sizeof value);
        return value;
    }
    const size_t bit = index * bits;
    return (unsigned)row[bit / 8] >> (8 - bits - bit % 8) & ((1U << bits) - 1);
}

// Converts one row of a block. A planar block's planes lie one after another.
static void convert_row(const Reader *reader, const uint8_t *row, uint32_t left, uint32_t y) {
    const size_t plane_step = reader->planar ? row_size(reader) * reader->block_height : 0;
    const unsigned scale = FULL / ((1U << reader->bits) - 1);
    const uint32_t count = smaller(reader->block_width, reader->width - left);
    for (uint32_t x = 0; x < count; x++) {
        unsigned rgba[4] = {0, 0, 0, FULL};
        for (unsigned c = 0; c < (reader->alpha ? 4U : 3U); c++) {
            const size_t channel = c == 3 ? reader->alpha : c * (reader->colors == 3);
            const size_t index = reader->planar ? x : (size_t)x * reader->samples + channel;
            const unsigned value = sample_at(row + channel * plane_step, index, reader->bits);
            rgba[c] = c < 3 && reader->palette[c]
                          ? reader->palette[c][value] * reader->palette_scale
                          : value * scale;
        }
        for (int c = 0; reader->photometric == PHOTOMETRIC_MINISWHITE && c < 3; c++) {
            rgba[c] = FULL - rgba[c];
        }
        for (int c = 0; reader->alpha_kind == EXTRASAMPLE_ASSOCALPHA && rgba[3] > 0 && c < 3; c++) {
            rgba[c] = smaller((rgba[c] * FULL + rgba[3] / 2) / rgba[3], FULL);
        }
        put_pixel(reader, left + x, y, rgba);
    }
}

static bool read_block(const Reader *reader, uint8_t *block, uint32_t x, uint32_t y) {
    TIFF *handle = reader->file.handle;
    const uint32_t rows = smaller(reader->block_height, reader->height - y);
    const size_t plane_size = row_size(reader) * reader->block_height;
    const tmsize_t size = (tmsize_t)(reader->tiled ? plane_size : row_size(reader) * rows);
    const uint16_t planes = reader->planar ? reader->samples : 1;
    for (uint16_t plane = 0; plane < planes; plane++) {
        uint8_t *out = block + plane * plane_size;
        const tmsize_t got =
            reader->tiled ? libtiff.TIFFReadEncodedTile(
                                handle, libtiff.TIFFComputeTile(handle, x, y, 0, plane), out, size)
                          : libtiff.TIFFReadEncodedStrip(
                                handle, libtiff.TIFFComputeStrip(handle, y, plane), out, size);
        if (got != size) {
            return false;
        }
    }
    for (uint32_t i = 0; i < rows; i++) {
        convert_row(reader, block + i * row_size(reader), x, y + i);
    }
    return true;
}

// An unmarked channel that is 0 everywhere is padding.
static void fill_empty_alpha(Image *image) {
    const size_t size = image_size_in_bytes(image);
    for (size_t i = 3; i < size; i += 4) {
        if (image->pixels[i] != 0) {
            return;
        }
    }
    for (size_t i = 3; i < size; i += 4) {
        image->pixels[i] = 255;
        if (image->deep) {
            image->deep[i] = FULL;
        }
    }
}

static bool read_samples(Reader *reader, Error *error) {
    reader->colors = reader->photometric == PHOTOMETRIC_RGB ? 3 : 1;
    if (reader->samples < reader->colors) {
        return FAIL(error, STATUS_INPUT, "broken TIFF: it has too few channels for its colours");
    }
    find_alpha(reader);
    if (reader->photometric == PHOTOMETRIC_PALETTE && !read_palette(reader, error)) {
        return false;
    }
    uint8_t *block =
        calloc(row_size(reader) * reader->block_height, reader->planar ? reader->samples : 1);
    bool ok = block || FAIL_MEMORY(error);
    for (uint32_t y = 0; ok && y < reader->height; y += reader->block_height) {
        for (uint32_t x = 0; ok && x < reader->width; x += reader->block_width) {
            ok = read_block(reader, block, x, y) || tiff_fail(&reader->file, error);
        }
    }
    free(block);
    if (ok && reader->alpha && reader->alpha_kind == EXTRASAMPLE_UNSPECIFIED) {
        fill_empty_alpha(reader->image);
    }
    return ok;
}

// libtiff converts the other colour spaces: YCbCr, CMYK and Lab. Asking it for the file's own
// orientation leaves the pixels in their stored order.
static bool read_converted(Reader *reader, Error *error) {
    uint32_t *raster = calloc((size_t)reader->width * reader->height, sizeof *raster);
    if (!raster) {
        return FAIL_MEMORY(error);
    }
    const bool ok = libtiff.TIFFReadRGBAImageOriented(
        reader->file.handle, reader->width, reader->height, raster, reader->orientation, 1);
    for (uint32_t y = 0; ok && y < reader->height; y++) {
        for (uint32_t x = 0; x < reader->width; x++) {
            const uint32_t pixel = raster[(size_t)y * reader->width + x];
            put_pixel(reader, x, y,
                      (unsigned[]){TIFFGetR(pixel) * 257, TIFFGetG(pixel) * 257,
                                   TIFFGetB(pixel) * 257, FULL});
        }
    }
    free(raster);
    return ok || tiff_fail(&reader->file, error);
}

static bool read_picture(Reader *reader, bool deep, Error *error) {
    Image *image = reader->image;
    const Dimensions size = read_size(reader);
    if (!image_check_size(size.width, size.height, error) || !read_layout(reader, error) ||
        !image_create(image, size.width, size.height, error)) {
        return false;
    }
    if (deep && reader->bits == 16) {
        image->deep = malloc(image_size_in_bytes(image) * sizeof *image->deep);
        if (!image->deep) {
            return FAIL_MEMORY(error);
        }
    }
    orient(reader);
    return reader->photometric <= PHOTOMETRIC_PALETTE ? read_samples(reader, error)
                                                      : read_converted(reader, error);
}

static bool decode(Image *image, const uint8_t *bytes, size_t size, bool deep, Error *error) {
    FILE *stream = fmemopen((void *)bytes, size, "r");
    if (!stream) {
        return FAIL_MEMORY(error);
    }
    Reader reader = {.image = image};
    const bool ok = tiff_open(&reader.file, stream, error) && read_picture(&reader, deep, error);
    tiff_close(&reader.file);
    fclose(stream);
    return ok;
}

bool tiff_decode(Image *image, const uint8_t *bytes, size_t size, Error *error) {
    return decode(image, bytes, size, false, error);
}

bool tiff_decode_16(Image *image, const uint8_t *bytes, size_t size, Error *error) {
    return decode(image, bytes, size, true, error);
}

Dimensions tiff_measure(FILE *file) {
    Reader reader = {0};
    Error ignored;
    const Dimensions size =
        tiff_open(&reader.file, file, &ignored) ? read_size(&reader) : (Dimensions){0};
    tiff_close(&reader.file);
    return size;
}
