#include "gpu/readback.h"

#include "gpu/device/gl.h"

#include <string.h>

bool readback_prepare_color(const Frame *frame, Image *image, Error *error) {
    const int *size = frame->image.size;
    const bool deep = frame->image.bits == 16;
    if (image->width == size[0] && image->height == size[1] && (image->deep != NULL) == deep) {
        return true;
    }
    image_destroy(image);
    if (!image_create(image, size[0], size[1], error)) {
        return false;
    }
    image->deep = deep ? calloc(image_size_in_bytes(image), sizeof *image->deep) : NULL;
    return !deep || image->deep || FAIL_MEMORY(error);
}

bool readback_prepare_data(const Frame *frame, DataImages *data, Error *error) {
    const int *size = frame->image.size;
    if (!data->depth || !data->ids || data->normals.width != size[0] ||
        data->normals.height != size[1]) {
        data_images_destroy(data);
        data->depth = calloc((size_t)size[0] * (size_t)size[1], sizeof *data->depth);
        data->ids = calloc((size_t)size[0] * (size_t)size[1], sizeof *data->ids);
    }
    return ((data->depth && data->ids) || FAIL_MEMORY(error)) &&
           readback_prepare_color(frame, &data->normals, error);
}

void data_images_destroy(DataImages *data) {
    free(data->depth);
    free(data->ids);
    image_destroy(&data->normals);
    *data = (DataImages){0};
}

static uint8_t to_8_bits(uint32_t value) {
    return (uint8_t)((value + 128) / 257);
}

bool readback_color(const Tile *tile, Image *image, Error *error) {
    const int *origin = tile->frame.tile_origin;
    const size_t first = ((size_t)tile->y * (size_t)image->width + (size_t)tile->x) * 4;
    gl.PixelStorei(GL_PACK_ROW_LENGTH, image->width);
    gl.ReadPixels(tile->x - origin[0], tile->y - origin[1], tile->width, tile->height, GL_RGBA,
                  image->deep ? GL_UNSIGNED_SHORT : GL_UNSIGNED_BYTE,
                  image->deep ? (void *)(image->deep + first) : image->pixels + first);
    for (size_t y = 0; image->deep && y < (size_t)tile->height; y++) {
        const size_t start = first + y * (size_t)image->width * 4;
        for (size_t i = start; i < start + (size_t)tile->width * 4; i++) {
            image->pixels[i] = to_8_bits(image->deep[i]);
        }
    }
    return gl_check("drawing", error);
}

// As data.frag packs them.
static void unpack(const uint32_t sample[4], size_t at, DataImages *data) {
    const uint32_t normal[] = {sample[2] & 0xffff, sample[2] >> 16, sample[3], 0xffff};
    memcpy(&data->depth[at], &sample[0], sizeof(float));
    data->ids[at] = (uint16_t)sample[1];
    for (size_t i = 0; i < 4; i++) {
        data->normals.pixels[at * 4 + i] = to_8_bits(normal[i]);
        if (data->normals.deep) {
            data->normals.deep[at * 4 + i] = (uint16_t)normal[i];
        }
    }
}

bool readback_data(const Tile *tile, DataImages *data, Error *error) {
    const int *origin = tile->frame.tile_origin;
    uint32_t *row = calloc((size_t)tile->width, 4 * sizeof *row);
    if (!row) {
        return FAIL_MEMORY(error);
    }
    gl.PixelStorei(GL_PACK_ROW_LENGTH, 0);
    for (int y = tile->y; y < tile->y + tile->height; y++) {
        gl.ReadPixels(tile->x - origin[0], y - origin[1], tile->width, 1, GL_RGBA_INTEGER,
                      GL_UNSIGNED_INT, row);
        for (size_t x = 0; x < (size_t)tile->width; x++) {
            unpack(row + x * 4, (size_t)y * (size_t)data->normals.width + (size_t)tile->x + x,
                   data);
        }
    }
    free(row);
    return gl_check("drawing the data outputs", error);
}
