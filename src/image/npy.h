// NumPy's .npy format, version 1.0.
#pragma once

#include "base/buffer.h"

// Appends a .npy file that holds a float32 array of shape (height, width).
void npy_encode(const float *values, int width, int height, Buffer *out);
