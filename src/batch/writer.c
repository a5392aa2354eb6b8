#include "batch/writer.h"

static void deliver(void *context) {
    Writer *writer = context;
    writer->failed = !delivery_make(&writer->delivery, &writer->sent, &writer->error);
}

static void tell(Writer *writer) {
    const Delivery *delivery = &writer->delivery;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++) {
        if (layers_have(delivery->kept | delivery->written, layer)) {
            courier_tell(writer->courier, (News){NEWS_FILE, .number = delivery->frame,
                                                 .kept = layers_have(delivery->kept, layer),
                                                 .text = delivery->paths.of[layer]});
        }
    }
    if (!writer->failed) {
        writer->written++;
        courier_tell(writer->courier, (News){NEWS_FRAME, .kept = !delivery_due(delivery)});
    }
}

static bool settle(Writer *writer, Error *error) {
    task_wait(&writer->task);
    if (writer->busy) {
        tell(writer);
    }
    writer->busy = false;
    paths_free(&writer->delivery.paths);
    if (writer->failed) {
        *error = writer->error;
    }
    return !writer->failed;
}

bool writer_send(Writer *writer, Delivery *delivery, Error *error) {
    if (!settle(writer, error)) {
        paths_free(&delivery->paths);
        return false;
    }
    const Canvas spare = writer->sent;
    writer->sent = writer->canvas;
    writer->canvas = spare;
    writer->delivery = *delivery;
    writer->busy = true;
    if (delivery_due(delivery)) {
        task_start(&writer->task, deliver, writer);
    }
    return true;
}

static void canvas_destroy(Canvas *canvas) {
    image_destroy(&canvas->color);
    data_images_destroy(&canvas->data);
}

bool writer_finish(Writer *writer, Error *error) {
    const bool ok = settle(writer, error);
    canvas_destroy(&writer->canvas);
    canvas_destroy(&writer->sent);
    return ok;
}
