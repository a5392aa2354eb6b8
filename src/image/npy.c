#include "image/npy.h"

#include <stdio.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the header says '<f4'");

void npy_encode(const float *values, int width, int height, Buffer *out) {
    // The magic, the version, and the length of a header that is padded to end at byte 128.
    buffer_append(out, "\x93NUMPY\x01\x00\x76\x00", 10);
    char header[118];
    snprintf(header, sizeof header, "{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }",
             height, width);
    buffer_printf(out, "%-117s\n", header);
    buffer_append(out, values, (size_t)width * (size_t)height * sizeof *values);
}
