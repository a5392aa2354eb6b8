// The formats behind image_decode. Each fills an empty image, which the caller destroys even after
// a failure. Errors give the cause only.
#pragma once

#include "image/image.h"

#include <stdio.h>

bool png_decode(Image *image, const uint8_t *bytes, size_t size, Error *error);
bool png_decode_16(Image *image, const uint8_t *bytes, size_t size, Error *error);
bool jpeg_decode(Image *image, const uint8_t *bytes, size_t size, Error *error);
bool webp_decode(Image *image, const uint8_t *bytes, size_t size, Error *error);
bool bitmap_decode(Image *image, const uint8_t *bytes, size_t size, Error *error); // BMP or TGA

// The size that a file's header gives, unchecked; zeros if it gives none.
typedef struct {
    int width, height;
} Dimensions;

Dimensions png_measure(FILE *file);
Dimensions jpeg_measure(FILE *file);
Dimensions webp_measure(FILE *file);
Dimensions bitmap_measure(FILE *file);

// Whether a file starts as one of that format does.
bool webp_matches(const uint8_t *bytes, size_t size);
bool bmp_matches(const uint8_t *bytes, size_t size);
bool tga_matches(const uint8_t *bytes, size_t size);

// The test that image_create makes, for a decoder whose library allocates the pixels.
bool image_check_size(int width, int height, Error *error);

// For png_decode to try first. False, with the image empty, for any file that it leaves to libpng.
bool png_decode_quickly(Image *image, const uint8_t *bytes, size_t size);
