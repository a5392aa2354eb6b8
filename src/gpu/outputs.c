#include "gpu/outputs.h"

#include "gpu/device/gl.h"

#include <string.h>

// Rows that need converting are read back in bands of this many.
enum { BAND_ROWS = 32 };

static uint8_t to_8_bits(uint32_t value) {
    return (uint8_t)((value + 128) / 257);
}

// These convert one row. The colour pass is read as four uint16_t a pixel, and the data pass as
// four uint32_t, packed as surface/data.frag packs them.

static void convert_color(const void *row, size_t width, void *out) {
    for (size_t i = 0; i < width * 4; i++) {
        ((uint8_t *)out)[i] = to_8_bits(((const uint16_t *)row)[i]);
    }
}

static void convert_color16(const void *row, size_t width, void *out) {
    memcpy(out, row, width * sizeof(uint16_t[4]));
}

static void convert_depth(const void *row, size_t width, void *out) {
    for (size_t x = 0; x < width; x++) {
        memcpy((float *)out + x, (const uint32_t *)row + x * 4, sizeof(float));
    }
}

static uint16_t normal_channel(const void *row, size_t index) {
    const uint32_t *sample = (const uint32_t *)row + index / 4 * 4;
    const uint32_t channels[] = {sample[2] & 0xffff, sample[2] >> 16, sample[3], 0xffff};
    return (uint16_t)channels[index % 4];
}

static void convert_normal(const void *row, size_t width, void *out) {
    for (size_t i = 0; i < width * 4; i++) {
        ((uint8_t *)out)[i] = to_8_bits(normal_channel(row, i));
    }
}

static void convert_normal16(const void *row, size_t width, void *out) {
    for (size_t i = 0; i < width * 4; i++) {
        ((uint16_t *)out)[i] = normal_channel(row, i);
    }
}

static void convert_id(const void *row, size_t width, void *out) {
    for (size_t x = 0; x < width; x++) {
        ((uint16_t *)out)[x] = (uint16_t)((const uint32_t *)row)[x * 4 + 1];
    }
}

static const struct {
    OutputSource source;
    size_t pixel_size;
    void (*convert)(const void *row, size_t width, void *out);
} outputs[] = {
    [GNOMON_OUTPUT_COLOR] = {SOURCE_COLOR, sizeof(uint8_t[4]), convert_color},
    [GNOMON_OUTPUT_COLOR16] = {SOURCE_COLOR, sizeof(uint16_t[4]), convert_color16},
    [GNOMON_OUTPUT_DEPTH] = {SOURCE_DATA, sizeof(float), convert_depth},
    [GNOMON_OUTPUT_NORMAL] = {SOURCE_DATA, sizeof(uint8_t[4]), convert_normal},
    [GNOMON_OUTPUT_NORMAL16] = {SOURCE_DATA, sizeof(uint16_t[4]), convert_normal16},
    [GNOMON_OUTPUT_ID] = {SOURCE_DATA, sizeof(uint16_t), convert_id},
};

static const struct {
    GLenum format, type;
    size_t pixel_size;
    const char *doing;
} sources[] = {
    [SOURCE_COLOR] = {GL_RGBA, GL_UNSIGNED_SHORT, sizeof(uint16_t[4]), "drawing"},
    [SOURCE_DATA] = {GL_RGBA_INTEGER, GL_UNSIGNED_INT, sizeof(uint32_t[4]),
                     "drawing the data outputs"},
};

size_t output_pixel_size(gnomon_output output) {
    return (size_t)output < COUNT_OF(outputs) ? outputs[output].pixel_size : 0;
}

bool outputs_need(const OutputBuffers *buffers, OutputSource source) {
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        if (buffers->pixels[i] && outputs[i].source == source) {
            return true;
        }
    }
    return false;
}

// Where row `y` of the tile starts in an output's buffer.
static void *row_start(const OutputBuffers *buffers, size_t output, const Tile *tile, int y) {
    const size_t pixel =
        (size_t)(tile->y + y) * (size_t)tile->frame.image.size[0] + (size_t)tile->x;
    return (char *)buffers->pixels[output] + pixel * outputs[output].pixel_size;
}

static void read_rows(const Tile *tile, int y, int count, GLenum format, GLenum type, void *out) {
    const int *origin = tile->frame.tile_origin;
    gl.ReadPixels(tile->x - origin[0], tile->y - origin[1] + y, tile->width, count, format, type,
                  out);
}

static bool read_and_convert(const OutputBuffers *buffers, OutputSource source, const Tile *tile) {
    const size_t row_size = (size_t)tile->width * sources[source].pixel_size;
    char *band = calloc(BAND_ROWS, row_size);
    if (!band) {
        return false;
    }
    gl.PixelStorei(GL_PACK_ROW_LENGTH, 0);
    for (int y = 0; y < tile->height; y++) {
        if (y % BAND_ROWS == 0) {
            const int count = tile->height - y < BAND_ROWS ? tile->height - y : BAND_ROWS;
            read_rows(tile, y, count, sources[source].format, sources[source].type, band);
        }
        for (size_t i = 0; i < COUNT_OF(outputs); i++) {
            if (buffers->pixels[i] && outputs[i].source == source) {
                outputs[i].convert(band + (size_t)(y % BAND_ROWS) * row_size, (size_t)tile->width,
                                   row_start(buffers, i, tile, y));
            }
        }
    }
    free(band);
    return true;
}

bool outputs_read_back(const OutputBuffers *buffers, OutputSource source, const Tile *tile,
                       Error *error) {
    // An ordinary picture needs no conversion, and goes straight into its buffer.
    if (source == SOURCE_COLOR && tile->frame.image.bits != 16 &&
        !buffers->pixels[GNOMON_OUTPUT_COLOR16]) {
        gl.PixelStorei(GL_PACK_ROW_LENGTH, tile->frame.image.size[0]);
        read_rows(tile, 0, tile->height, GL_RGBA, GL_UNSIGNED_BYTE,
                  row_start(buffers, GNOMON_OUTPUT_COLOR, tile, 0));
    } else if (!read_and_convert(buffers, source, tile)) {
        return FAIL_MEMORY(error);
    }
    return gl_check(sources[source].doing, error);
}
