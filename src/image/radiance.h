// Pictures of light, beyond the range of 8 bits.
#pragma once

#include "base/geometry.h"
#include "image/image.h"

// Linear RGB, with w unused, the top row first. A zeroed one is empty.
typedef struct {
    int width, height;
    vec4s *pixels; // owned
} LightImage;

// The pixels start black.
bool light_image_create(LightImage *image, int width, int height, Error *error);
void light_image_destroy(LightImage *image);

// Reads a Radiance HDR file, or any picture that image_decode reads, as sRGB.
bool light_image_load(LightImage *image, const char *path, Error *error);
