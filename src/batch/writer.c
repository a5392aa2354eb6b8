#include "batch/writer.h"

static void deliver(void *context) {
    Writer *writer = context;
    const Delivery *to = &writer->delivery;
    const Image *image = &writer->image;
    if (to->video) {
        writer->failed =
            !ffmpeg_feed(to->video, image->pixels, image_size_in_bytes(image), &writer->error);
    } else {
        const PngText stamp = stamp_chunk(&to->stamp);
        const PngOptions options = {.alpha = to->alpha, .texts = &stamp, .text_count = 1};
        writer->failed = !png_save(image, &options, to->path, &writer->error);
    }
}

static bool settle(Writer *writer, Error *error) {
    task_wait(&writer->task);
    writer->written += writer->busy && !writer->failed;
    writer->busy = false;
    free(writer->delivery.path);
    writer->delivery.path = NULL;
    if (writer->failed) {
        *error = writer->error;
    }
    return !writer->failed;
}

bool writer_send(Writer *writer, const Delivery *delivery, Error *error) {
    if (!settle(writer, error)) {
        free(delivery->path);
        return false;
    }
    const Image spare = writer->image;
    writer->image = writer->canvas;
    writer->canvas = spare;
    writer->delivery = *delivery;
    writer->busy = true;
    task_start(&writer->task, deliver, writer);
    return true;
}

bool writer_finish(Writer *writer, Error *error) {
    const bool ok = settle(writer, error);
    image_destroy(&writer->canvas);
    image_destroy(&writer->image);
    return ok;
}
