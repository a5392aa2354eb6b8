// Opens TIFF files with libtiff, which is loaded when the first one is met.
#pragma once

#include "base/error.h"

#include <stdio.h>
#include <tiffio.h>

// The most memory that one strip or tile may take, and that libtiff may allocate at once.
enum { TIFF_MAX_BLOCK = 1 << 30 };

// clang-format off
#define LIBTIFF_FUNCTIONS(X) \
    X(TIFFOpenOptionsAlloc) X(TIFFOpenOptionsFree) X(TIFFOpenOptionsSetMaxSingleMemAlloc) \
    X(TIFFOpenOptionsSetErrorHandlerExtR) X(TIFFOpenOptionsSetWarningHandlerExtR) \
    X(TIFFClientOpenExt) X(TIFFClose) X(TIFFGetField) X(TIFFIsTiled) X(TIFFComputeStrip) \
    X(TIFFComputeTile) X(TIFFReadEncodedStrip) X(TIFFReadEncodedTile) \
    X(TIFFReadRGBAImageOriented)
// clang-format on

#define LIBTIFF_POINTER(name) __typeof__(name) *(name);
typedef struct {
    LIBTIFF_FUNCTIONS(LIBTIFF_POINTER)
} Libtiff;
#undef LIBTIFF_POINTER

// Valid once tiff_open has succeeded.
extern Libtiff libtiff;

// It must not move while it is open.
typedef struct {
    TIFF *handle;
    FILE *stream; // not owned
    toff_t size;
    char cause[200]; // libtiff's latest error
} TiffFile;

// Opens the file's first picture. Close the file even after a failure.
bool tiff_open(TiffFile *file, FILE *stream, Error *error);
void tiff_close(TiffFile *file);

// Fills `error` with the cause that libtiff gave, and returns false.
bool tiff_fail(const TiffFile *file, Error *error);
