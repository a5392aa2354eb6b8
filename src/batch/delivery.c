#include "batch/delivery.h"

#include "image/jpeg_write.h"
#include "image/npy.h"

#include <stdio.h>
#include <string.h>

static bool is_stamped(Layer layer) {
    return layer != LAYER_DEPTH && layer != LAYER_NAMES;
}

static bool is_jpeg(const Delivery *delivery, Layer layer) {
    return layer == LAYER_COLOR && delivery->quality > 0;
}

static Stamp stamp_of(const Delivery *delivery, Layer layer) {
    Stamp stamp = delivery->stamp;
    const size_t length = strlen(stamp.text);
    if (is_jpeg(delivery, layer)) {
        snprintf(stamp.text + length, sizeof stamp.text - length, "; quality %d",
                 delivery->quality);
    } else if (layer != LAYER_COLOR) {
        snprintf(stamp.text + length, sizeof stamp.text - length, "; %s",
                 layer == LAYER_ID ? "id" : "normal");
    }
    return stamp;
}

Layers delivery_due(const Delivery *delivery) {
    Layers wanted = delivery->video ? 1U << LAYER_COLOR : 0;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++) {
        wanted |= delivery->paths.of[layer] ? 1U << layer : 0;
    }
    return wanted & ~delivery->kept;
}

void delivery_find_current(Delivery *delivery) {
    for (Layer layer = 0; delivery->resume && layer < LAYER_COUNT; layer++) {
        const char *path = delivery->paths.of[layer];
        const Stamp stamp = stamp_of(delivery, layer);
        if (path && is_stamped(layer) &&
            (is_jpeg(delivery, layer) ? stamp_is_on_jpeg : stamp_is_on)(&stamp, path)) {
            delivery->kept |= 1U << layer;
        }
    }
}

static bool encode(const Delivery *delivery, Layer layer, const Canvas *canvas, Buffer *out,
                   Error *error) {
    const Stamp stamp = stamp_of(delivery, layer);
    const PngText texts[] = {stamp_chunk(&stamp), {"gnomon:normal_space", delivery->normal_space}};
    const PngOptions options = {.alpha = layer == LAYER_COLOR && delivery->alpha,
                                .deep = delivery->deep,
                                .texts = texts,
                                .text_count = layer == LAYER_NORMAL ? 2 : 1};
    const DataImages *data = &canvas->data;
    const Image *normals = &data->normals;
    switch (layer) {
    case LAYER_COLOR:
        return is_jpeg(delivery, layer)
                   ? jpeg_encode(&canvas->color, delivery->quality, stamp.text, out, error)
                   : png_encode(&canvas->color, &options, out, error);
    case LAYER_NORMAL:
        return png_encode(normals, &options, out, error);
    case LAYER_ID:
        return png_encode_grey(data->ids, normals->width, normals->height, &options, out, error);
    case LAYER_DEPTH:
        npy_encode(data->depth, normals->width, normals->height, out);
        break;
    default:
        buffer_append(out, delivery->names->data, delivery->names->size);
    }
    return !out->failed || FAIL_MEMORY(error);
}

static bool holds(const char *path, const Buffer *contents) {
    Buffer old = {0};
    Error ignored; // a file that cannot be read is made again
    const bool same = file_is_regular(path) && file_read(path, &old, &ignored) &&
                      old.size == contents->size &&
                      memcmp(buffer_text(&old), buffer_text(contents), old.size) == 0;
    buffer_free(&old);
    return same;
}

bool delivery_make(Delivery *delivery, const Canvas *canvas, Error *error) {
    if (delivery->video) {
        return ffmpeg_feed(delivery->video, canvas->color.pixels,
                           image_size_in_bytes(&canvas->color), error);
    }
    bool ok = true;
    for (Layer layer = 0; ok && layer < LAYER_COUNT; layer++) {
        const char *path = delivery->paths.of[layer];
        if (!path || layers_have(delivery->kept, layer)) {
            continue;
        }
        Buffer bytes = {0};
        ok = encode(delivery, layer, canvas, &bytes, error);
        if (!ok) {
            error_prefix(error, "%s", path);
        } else if (delivery->resume && !is_stamped(layer) && holds(path, &bytes)) {
            delivery->kept |= 1U << layer;
        } else {
            ok = file_write_buffer(path, &bytes, error);
            delivery->written |= ok ? 1U << layer : 0;
        }
        buffer_free(&bytes);
    }
    return ok;
}
