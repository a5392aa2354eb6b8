// Which pixels a Tolerance ignores. Measures that look at a pixel's neighbours see the expected
// picture there, so nothing that the actual one holds in those places can reach a result.
#pragma once

#include "regression/compare/compare.h"

// Sets mask[i] to whether pixel (left + i, y) is ignored, for each i below `count`. False if none
// is.
bool ignored_mask(const Tolerance *tolerance, int left, int y, int count, bool *mask);

// The pixels of a picture that are not ignored.
size_t count_compared(const Tolerance *tolerance, const Image *image);

// Appends the member "ignored", after a comma.
void ignored_write_json(const Tolerance *tolerance, Buffer *out);
