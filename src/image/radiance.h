// Pictures of light, beyond the range of 8 bits.
#pragma once

#include "base/math/geometry.h"
#include "image/image.h"

// Linear RGB, with w unused, the top row first. A zeroed one is empty.
typedef struct {
    int width, height;
    vec4s *pixels; // owned
} HdrImage;

// The pixels start black.
bool hdr_image_create(HdrImage *image, int width, int height, Error *error);
void hdr_image_destroy(HdrImage *image);

// Reads a Radiance HDR file, or any picture that image_decode reads, as sRGB.
bool hdr_image_load(HdrImage *image, const char *path, Error *error);
