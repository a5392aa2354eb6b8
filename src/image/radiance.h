// High dynamic range pictures.
#pragma once

#include "base/math/geometry.h"
#include "image/image.h"

// Linear RGB, with w unused and the top row first. A zeroed HdrImage is empty.
typedef struct {
    int width, height;
    vec4s *pixels; // owned
} HdrImage;

// The pixels start black.
bool hdr_image_create(HdrImage *image, int width, int height, Error *error);
void hdr_image_destroy(HdrImage *image);

// Reads a Radiance HDR file. Any format that image_decode reads is also accepted, and is converted
// from sRGB to linear.
bool hdr_image_load(HdrImage *image, const char *path, Error *error);
