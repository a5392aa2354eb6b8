// The note in a file that says what it is a picture of, by which --resume knows it is current.
#pragma once

#include "gpu/renderer.h"
#include "image/png_write.h"

typedef struct {
    char text[640];
} Fingerprint;

// It holds nothing about how the frame was asked for, so equal frames give equal files.
Fingerprint fingerprint_make(const Frame *frame, const Context *context);

// The chunk to write; it points into the stamp.
PngText fingerprint_chunk(const Fingerprint *fingerprint);

// Whether the file is a whole PNG that bears this stamp.
bool fingerprint_is_on(const Fingerprint *fingerprint, const char *path);

// Likewise for a JPEG, whose comment is the stamp's text.
bool fingerprint_is_on_jpeg(const Fingerprint *fingerprint, const char *path);
