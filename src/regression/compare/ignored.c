#include "regression/compare/ignored.h"

#include <string.h>

bool ignored_mask(const Tolerance *tolerance, int left, int y, int count, bool *mask) {
    memset(mask, false, (size_t)count);
    bool any = false;
    for (size_t i = 0; i < tolerance->ignored_count; i++) {
        const Region *region = &tolerance->ignored[i];
        // This uses 64 bits, because a region may end beyond INT_MAX.
        int64_t start = (int64_t)region->x - left;
        int64_t end = start + region->width;
        start = start < 0 ? 0 : start;
        end = end > count ? count : end;
        if (y >= region->y && y < (int64_t)region->y + region->height && start < end) {
            memset(mask + start, true, (size_t)(end - start));
            any = true;
        }
    }
    return any;
}

size_t count_compared_pixels(const Tolerance *tolerance, const Image *image) {
    size_t count = (size_t)image->width * (size_t)image->height;
    bool mask[IMAGE_MAX_SIDE];
    for (int y = 0; tolerance->ignored_count > 0 && y < image->height; y++) {
        if (ignored_mask(tolerance, 0, y, image->width, mask)) {
            for (int x = 0; x < image->width; x++) {
                count -= mask[x];
            }
        }
    }
    return count;
}

void ignored_write_json(const Tolerance *tolerance, Buffer *out) {
    buffer_append_text(out, ", \"ignored\": [");
    for (size_t i = 0; i < tolerance->ignored_count; i++) {
        const Region *region = &tolerance->ignored[i];
        buffer_printf(out, "%s[%d, %d, %d, %d]", i ? ", " : "", region->x, region->y, region->width,
                      region->height);
    }
    buffer_append_text(out, "]");
}
