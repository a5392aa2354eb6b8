#include "batch/output/fingerprint.h"

#include "base/files/file.h"
#include "image/png_text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char key[] = "gnomon:stamp";

Fingerprint fingerprint_make(const gnomon_frame_info *frame, const gnomon_renderer *renderer) {
    const gnomon_renderer_info device = gnomon_renderer_get_info(renderer);
    Fingerprint fingerprint;
    snprintf(fingerprint.text, sizeof fingerprint.text,
             "%016" PRIx64 "; gnomon " GNOMON_VERSION "; %s; %s", frame->fingerprint, device.name,
             device.version);
    return fingerprint;
}

PngText fingerprint_chunk(const Fingerprint *fingerprint) {
    return (PngText){key, fingerprint->text};
}

bool fingerprint_is_on_png(const Fingerprint *fingerprint, const char *path) {
    Buffer png = {0};
    Fingerprint found;
    Error ignored; // a file that cannot be read is made again
    const bool on = file_is_regular(path) && file_read(path, &png, &ignored) &&
                    png_read_text(png.data, png.size, key, found.text, sizeof found.text) &&
                    strcmp(found.text, fingerprint->text) == 0 &&
                    png_is_complete(png.data, png.size);
    buffer_free(&png);
    return on;
}

bool fingerprint_is_on_jpeg(const Fingerprint *fingerprint, const char *path) {
    char comment[4 + sizeof fingerprint->text] = "\xff\xfe";
    const size_t length = strlen(fingerprint->text);
    comment[2] = (char)((length + 2) >> 8);
    comment[3] = (char)((length + 2) & 0xff);
    memcpy(comment + 4, fingerprint->text, length + 1);
    Buffer jpeg = {0};
    Image image = {0};
    Error ignored;
    // A JPEG has no checksum, so decoding it is the best test that there is.
    const bool on = file_is_regular(path) && file_read(path, &jpeg, &ignored) &&
                    memmem(jpeg.data, jpeg.size, comment, length + 4) &&
                    memcmp(jpeg.data + jpeg.size - 2, "\xff\xd9", 2) == 0 &&
                    image_decode(&image, jpeg.data, jpeg.size, path, &ignored);
    image_destroy(&image);
    buffer_free(&jpeg);
    return on;
}
