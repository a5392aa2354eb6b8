// Decodes ETC1S that is supercompressed with BasisLZ (KTX 2.0 specification, appendices "BasisLZ
// Global Data" and "BasisLZ/ETC1S Bitstream Specification").
#pragma once

#include "image/image.h"
#include "image/ktx2/container.h"

// Fills an empty image with level 0. The second slice, if there is one, goes into alpha.
bool etc1s_decode(Image *image, const Ktx2File *file, Error *error);
