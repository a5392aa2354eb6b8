// Undoes the Zstandard or zlib supercompression of a KTX2 level. libzstd is loaded when it is first
// needed.
#pragma once

#include "image/ktx2/container.h"

// Fills `out` with level 0, and fails unless that takes exactly `size` bytes.
bool ktx2_inflate(const Ktx2File *file, uint8_t *out, size_t size, Error *error);
