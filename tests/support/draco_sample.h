// Draco data for tests, from the library's own encoder.
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// Compresses triangles that have a position (attribute 0) and an RGB colour (1) for each corner.
// Returns the size, or 0 if it fails or does not fit.
size_t draco_sample(const float *positions, const uint8_t *colors, uint32_t triangles, char *out,
                    size_t room);

#ifdef __cplusplus
}
#endif
