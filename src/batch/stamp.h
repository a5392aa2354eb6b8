// The note in a file that says what it is a picture of, by which --resume knows it is current.
#pragma once

#include "gpu/renderer.h"
#include "image/png_write.h"

typedef struct {
    char text[640];
} Stamp;

// It holds nothing about how the frame was asked for, so equal frames give equal files.
Stamp stamp_make(const Frame *frame, const Context *context);

// The chunk to write; it points into the stamp.
PngText stamp_chunk(const Stamp *stamp);

// Whether the file is a whole PNG that bears this stamp.
bool stamp_is_on(const Stamp *stamp, const char *path);

// Likewise for a JPEG, whose comment is the stamp's text.
bool stamp_is_on_jpeg(const Stamp *stamp, const char *path);
