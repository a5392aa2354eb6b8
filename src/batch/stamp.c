#include "batch/stamp.h"

#include "base/file.h"
#include "base/version.h"
#include "gpu/renderer.h"
#include "image/png_text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char key[] = "gnomon:stamp";

Stamp stamp_make(const Frame *frame, const Context *context) {
    Stamp stamp;
    snprintf(stamp.text, sizeof stamp.text, "%016" PRIx64 "; gnomon " GNOMON_VERSION "; %s; %s",
             renderer_hash(frame), context->renderer, context->version);
    return stamp;
}

PngText stamp_chunk(const Stamp *stamp) {
    return (PngText){key, stamp->text};
}

bool stamp_is_on(const Stamp *stamp, const char *path) {
    Buffer png = {0};
    Stamp found;
    Error ignored; // a file that cannot be read is made again
    const bool on = file_is_regular(path) && file_read(path, &png, &ignored) &&
                    png_read_text(png.data, png.size, key, found.text, sizeof found.text) &&
                    strcmp(found.text, stamp->text) == 0 && png_is_whole(png.data, png.size);
    buffer_free(&png);
    return on;
}

bool stamp_is_on_jpeg(const Stamp *stamp, const char *path) {
    char comment[4 + sizeof stamp->text] = "\xff\xfe";
    const size_t length = strlen(stamp->text);
    comment[2] = (char)((length + 2) >> 8);
    comment[3] = (char)((length + 2) & 0xff);
    memcpy(comment + 4, stamp->text, length + 1);
    Buffer jpeg = {0};
    Image image = {0};
    Error ignored;
    // It has no checksum, so decoding it is the best test that there is.
    const bool on = file_is_regular(path) && file_read(path, &jpeg, &ignored) &&
                    memmem(jpeg.data, jpeg.size, comment, length + 4) &&
                    memcmp(jpeg.data + jpeg.size - 2, "\xff\xd9", 2) == 0 &&
                    image_decode(&image, jpeg.data, jpeg.size, path, &ignored);
    image_destroy(&image);
    buffer_free(&jpeg);
    return on;
}
