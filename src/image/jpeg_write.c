#include "image/jpeg_write.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

typedef struct {
    struct jpeg_compress_struct codec; // must be first, because the callbacks cast it to Encoder
    struct jpeg_error_mgr errors;
    struct jpeg_destination_mgr destination;
    jmp_buf escape;
    Buffer *out;
    uint8_t block[16384];
} Encoder;

static void on_error(j_common_ptr codec) {
    longjmp(((Encoder *)codec)->escape, 1);
}

static void start_block(j_compress_ptr codec) {
    Encoder *encoder = (Encoder *)codec;
    encoder->destination.next_output_byte = encoder->block;
    encoder->destination.free_in_buffer = sizeof encoder->block;
}

static boolean flush_full_block(j_compress_ptr codec) {
    Encoder *encoder = (Encoder *)codec;
    buffer_append(encoder->out, encoder->block, sizeof encoder->block);
    start_block(codec);
    return TRUE;
}

static void flush_last_block(j_compress_ptr codec) {
    Encoder *encoder = (Encoder *)codec;
    buffer_append(encoder->out, encoder->block,
                  sizeof encoder->block - encoder->destination.free_in_buffer);
}

static void write_rows(struct jpeg_compress_struct *codec, const Image *image, uint8_t *row) {
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            const uint8_t *pixel = image_pixel(image, x, y);
            for (int c = 0; c < 3; c++) {
                row[x * 3 + c] = (uint8_t)(255 - ((255 - pixel[c]) * pixel[3] + 127) / 255);
            }
        }
        jpeg_write_scanlines(codec, &row, 1);
    }
}

static bool compress(Encoder *encoder, const Image *image, int quality, const char *comment,
                     uint8_t *row) {
    struct jpeg_compress_struct *codec = &encoder->codec;
    codec->err = jpeg_std_error(&encoder->errors);
    encoder->errors.error_exit = on_error;
    if (setjmp(encoder->escape)) {
        return false;
    }
    jpeg_create_compress(codec);
    codec->dest = &encoder->destination;
    codec->image_width = (JDIMENSION)image->width;
    codec->image_height = (JDIMENSION)image->height;
    codec->input_components = 3;
    codec->in_color_space = JCS_RGB;
    jpeg_set_defaults(codec);
    jpeg_set_quality(codec, quality, TRUE);
    if (quality >= 90) {
        codec->comp_info[0].h_samp_factor = codec->comp_info[0].v_samp_factor = 1;
    }
    jpeg_start_compress(codec, TRUE);
    if (comment) {
        jpeg_write_marker(codec, JPEG_COM, (const JOCTET *)comment, (unsigned)strlen(comment));
    }
    write_rows(codec, image, row);
    jpeg_finish_compress(codec);
    return true;
}

bool jpeg_encode(const Image *image, int quality, const char *comment, Buffer *jpeg, Error *error) {
    Encoder encoder = {.destination = {.init_destination = start_block,
                                       .empty_output_buffer = flush_full_block,
                                       .term_destination = flush_last_block},
                       .out = jpeg};
    uint8_t *row = calloc((size_t)image->width, 3);
    const bool ok = row && compress(&encoder, image, quality, comment, row) && !jpeg->failed;
    jpeg_destroy_compress(&encoder.codec);
    free(row);
    return ok || FAIL_MEMORY(error);
}
