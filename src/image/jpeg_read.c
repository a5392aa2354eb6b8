#include "image/decoders.h"

#include <setjmp.h>
#include <stdio.h>

// These need stdio.h before them.
#include <jerror.h>
#include <jpeglib.h>

// Encoders write about ten progressive scans. The number is limited because each scan costs a pass
// over the whole picture, however few bytes it takes.
enum { MAX_SCANS = 500 };

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr handlers;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    Error *error;
} Decoder;

static _Noreturn void abort_decoding(Decoder *decoder, const char *cause) {
    error_set(decoder->error, STATUS_INPUT, "broken JPEG: %s", cause);
    longjmp(decoder->escape, 1);
}

static void on_error(j_common_ptr jpeg) {
    char cause[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, cause);
    abort_decoding(jpeg->client_data, cause);
}

// When pixel data is lost, libjpeg only warns and fills in grey. Treat those warnings as errors.
static void on_message(j_common_ptr jpeg, int level) {
    (void)level;
    switch (jpeg->err->msg_code) {
    case JWRN_JPEG_EOF:
        abort_decoding(jpeg->client_data, "the file is cut short");
    case JWRN_HIT_MARKER:
    case JWRN_HUFF_BAD_CODE:
    case JWRN_MUST_RESYNC:
        on_error(jpeg);
        break;
    default:
        break;
    }
}

static void on_progress(j_common_ptr jpeg) {
    Decoder *decoder = jpeg->client_data;
    if (decoder->jpeg.input_scan_number > MAX_SCANS) {
        abort_decoding(decoder, "too many progressive scans");
    }
}

// Nearly all CMYK files follow Adobe's convention of inverted values, in which 255 means no ink.
static void cmyk_to_rgba(uint8_t *pixel, int count, bool adobe) {
    const int flip = adobe ? 0 : 255;
    for (int x = 0; x < count; x++, pixel += 4) {
        for (int c = 0; c < 3; c++) {
            pixel[c] = (uint8_t)(((pixel[c] ^ flip) * (pixel[3] ^ flip) + 127) / 255);
        }
        pixel[3] = 255;
    }
}

static bool read_pixels(Decoder *decoder, const uint8_t *bytes, size_t size, Image *image) {
    struct jpeg_decompress_struct *jpeg = &decoder->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg->progress = &decoder->progress;
    jpeg_mem_src(jpeg, bytes, size);
    jpeg_read_header(jpeg, TRUE);
    if (!image_create(image, (int)jpeg->image_width, (int)jpeg->image_height, decoder->error)) {
        return false;
    }
    const bool is_cmyk = jpeg->jpeg_color_space == JCS_CMYK || jpeg->jpeg_color_space == JCS_YCCK;
    jpeg->out_color_space = is_cmyk ? JCS_CMYK : JCS_EXT_RGBA;
    jpeg_start_decompress(jpeg);
    for (int y = 0; y < image->height; y++) {
        JSAMPROW row = image_pixel(image, 0, y);
        jpeg_read_scanlines(jpeg, &row, 1);
        if (is_cmyk) {
            cmyk_to_rgba(row, image->width, jpeg->saw_Adobe_marker);
        }
    }
    jpeg_finish_decompress(jpeg);
    return true;
}

// setjmp is in a separate function, so that longjmp cannot clobber a variable that is still needed.
static bool try_read_pixels(Decoder *decoder, const uint8_t *bytes, size_t size, Image *image) {
    if (setjmp(decoder->escape)) {
        return false;
    }
    return read_pixels(decoder, bytes, size, image);
}

static void init_decoder(Decoder *decoder, Error *error) {
    *decoder = (Decoder){.progress.progress_monitor = on_progress, .error = error};
    decoder->jpeg.err = jpeg_std_error(&decoder->handlers);
    decoder->jpeg.client_data = decoder;
    decoder->handlers.error_exit = on_error;
    decoder->handlers.emit_message = on_message;
}

bool jpeg_decode(Image *image, const uint8_t *bytes, size_t size, Error *error) {
    Decoder decoder;
    init_decoder(&decoder, error);
    const bool ok = try_read_pixels(&decoder, bytes, size, image);
    jpeg_destroy_decompress(&decoder.jpeg);
    return ok;
}

static Dimensions try_read_header(Decoder *decoder, FILE *file) {
    if (setjmp(decoder->escape)) {
        return (Dimensions){0};
    }
    jpeg_create_decompress(&decoder->jpeg);
    jpeg_stdio_src(&decoder->jpeg, file);
    jpeg_read_header(&decoder->jpeg, TRUE);
    return (Dimensions){(int)decoder->jpeg.image_width, (int)decoder->jpeg.image_height};
}

Dimensions jpeg_measure(FILE *file) {
    Decoder decoder;
    Error ignored;
    init_decoder(&decoder, &ignored);
    const Dimensions size = try_read_header(&decoder, file);
    jpeg_destroy_decompress(&decoder.jpeg);
    return size;
}
