// Draco data for tests, from the library's own encoder.
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// Compresses triangles that have a position (attribute 0) and an RGB colour (attribute 1) at each
// corner. Returns the compressed size, or 0 if encoding fails or the data exceeds `capacity`.
size_t draco_sample(const float *positions, const uint8_t *colors, uint32_t triangles, char *out,
                    size_t capacity);

#ifdef __cplusplus
}
#endif
