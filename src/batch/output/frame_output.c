#include "batch/output/frame_output.h"

#include "image/jpeg_write.h"
#include "image/npy.h"

#include <stdio.h>
#include <string.h>

static bool is_stamped(OutputKind kind) {
    return kind != OUTPUT_DEPTH && kind != OUTPUT_NAMES;
}

static bool is_jpeg(const FrameOutput *output, OutputKind kind) {
    return kind == OUTPUT_COLOR && output->quality > 0;
}

static Fingerprint fingerprint_of(const FrameOutput *output, OutputKind kind) {
    Fingerprint fingerprint = output->fingerprint;
    const size_t length = strlen(fingerprint.text);
    if (is_jpeg(output, kind)) {
        snprintf(fingerprint.text + length, sizeof fingerprint.text - length, "; quality %d",
                 output->quality);
    } else if (kind != OUTPUT_COLOR) {
        snprintf(fingerprint.text + length, sizeof fingerprint.text - length, "; %s",
                 kind == OUTPUT_ID ? "id" : "normal");
    }
    return fingerprint;
}

OutputSet frame_output_pending(const FrameOutput *output) {
    OutputSet wanted = output->video ? 1U << OUTPUT_COLOR : 0;
    for (OutputKind kind = 0; kind < OUTPUT_COUNT; kind++) {
        wanted |= output->paths.of[kind] ? 1U << kind : 0;
    }
    return wanted & ~output->kept;
}

void frame_output_find_current(FrameOutput *output) {
    for (OutputKind kind = 0; output->resume && kind < OUTPUT_COUNT; kind++) {
        const char *path = output->paths.of[kind];
        const Fingerprint fingerprint = fingerprint_of(output, kind);
        if (path && is_stamped(kind) &&
            (is_jpeg(output, kind) ? fingerprint_is_on_jpeg : fingerprint_is_on)(&fingerprint,
                                                                                 path)) {
            output->kept |= 1U << kind;
        }
    }
}

static bool encode(const FrameOutput *output, OutputKind kind, const FrameImages *images,
                   Buffer *out, Error *error) {
    const Fingerprint fingerprint = fingerprint_of(output, kind);
    const PngText texts[] = {fingerprint_chunk(&fingerprint),
                             {"gnomon:normal_space", output->normal_space}};
    const PngOptions options = {.alpha = kind == OUTPUT_COLOR && output->alpha,
                                .deep = output->deep,
                                .texts = texts,
                                .text_count = kind == OUTPUT_NORMAL ? 2 : 1};
    const DataImages *data = &images->data;
    const Image *normals = &data->normals;
    switch (kind) {
    case OUTPUT_COLOR:
        return is_jpeg(output, kind)
                   ? jpeg_encode(&images->color, output->quality, fingerprint.text, out, error)
                   : png_encode(&images->color, &options, out, error);
    case OUTPUT_NORMAL:
        return png_encode(normals, &options, out, error);
    case OUTPUT_ID:
        return png_encode_grey(data->ids, normals->width, normals->height, &options, out, error);
    case OUTPUT_DEPTH:
        npy_encode(data->depth, normals->width, normals->height, out);
        break;
    default:
        buffer_append(out, output->names->data, output->names->size);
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

bool frame_output_write(FrameOutput *output, const FrameImages *images, Error *error) {
    if (output->video) {
        return ffmpeg_feed(output->video, images->color.pixels, image_size_in_bytes(&images->color),
                           error);
    }
    bool ok = true;
    for (OutputKind kind = 0; ok && kind < OUTPUT_COUNT; kind++) {
        const char *path = output->paths.of[kind];
        if (!path || outputs_have(output->kept, kind)) {
            continue;
        }
        Buffer bytes = {0};
        ok = encode(output, kind, images, &bytes, error);
        if (!ok) {
            error_prefix(error, "%s", path);
        } else if (output->resume && !is_stamped(kind) && holds(path, &bytes)) {
            output->kept |= 1U << kind;
        } else {
            ok = file_write_buffer(path, &bytes, error);
            output->written |= ok ? 1U << kind : 0;
        }
        buffer_free(&bytes);
    }
    return ok;
}
