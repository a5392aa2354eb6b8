#include "import/gltf/meshopt.h"

#include <meshoptimizer.h>

enum { MODE_ATTRIBUTES, MODE_TRIANGLES, MODE_INDICES };
enum {
    MESHOPT_FILTER_NONE,
    MESHOPT_FILTER_OCTAHEDRAL,
    MESHOPT_FILTER_QUATERNION,
    MESHOPT_FILTER_EXPONENTIAL,
    MESHOPT_FILTER_COLOR
};

// The first byte of attributes in version 1 of the codec, and meshoptimizer 0.23, which added it.
enum { ATTRIBUTES_VERSION_1 = 0xa1, FIRST_LIBRARY_WITH_VERSION_1 = 230 };

// meshoptimizer asserts these conditions instead of returning an error, so they are checked first.
static bool is_decodable(int mode, int filter, size_t count, size_t stride) {
    if (mode != MODE_ATTRIBUTES) {
        return (stride == 2 || stride == 4) && filter == MESHOPT_FILTER_NONE &&
               (mode == MODE_INDICES || count % 3 == 0);
    }
    return stride > 0 && stride % 4 == 0 && stride <= 256 &&
           (filter != MESHOPT_FILTER_OCTAHEDRAL || stride <= 8) &&
           (filter != MESHOPT_FILTER_COLOR || stride <= 8) &&
           (filter != MESHOPT_FILTER_QUATERNION || stride == 8);
}

// Turns luma, two signed chroma values and alpha into RGBA. The highest set bit of the stored alpha
// marks how many bits the colour has, and so leaves alpha with one bit fewer.
static void decode_color(int channels[4], int max) {
    int range = 1;
    while (range < channels[3]) {
        range = range * 2 + 1;
    }
    const int luma = channels[0];
    const int orange = channels[1] > max / 2 ? channels[1] - max - 1 : channels[1];
    const int green = channels[2] > max / 2 ? channels[2] - max - 1 : channels[2];
    const int alpha = channels[3] & range / 2;
    const int rgba[] = {luma + orange - green, luma + green, luma - orange - green,
                        alpha * 2 + alpha % 2};
    for (int c = 0; c < 4; c++) {
        channels[c] = (int)lround(fmin(fmax((double)rgba[c] / range, 0), 1) * max);
    }
}

// Debian 12's library predates this filter. Channels have one byte, or two with the low one first.
static void decode_filter_color(void *data, size_t count, size_t stride) {
    const size_t width = stride / 4;
    for (uint8_t *item = data; count > 0; count--, item += stride) {
        int channels[4] = {0};
        for (size_t i = 0; i < stride; i++) {
            channels[i / width] |= item[i] << i % width * 8;
        }
        decode_color(channels, width == 1 ? UINT8_MAX : UINT16_MAX);
        for (size_t i = 0; i < stride; i++) {
            item[i] = (uint8_t)(channels[i / width] >> i % width * 8);
        }
    }
}

Bytes gltf_decode_meshopt(Gltf *gltf, const json_object *json, Bytes packed) {
    static const char *const modes[] = {"ATTRIBUTES", "TRIANGLES", "INDICES", NULL};
    static const char *const filters[] = {"NONE",        "OCTAHEDRAL", "QUATERNION",
                                          "EXPONENTIAL", "COLOR",      NULL};
    static int (*const decoders[])(void *, size_t, size_t, const unsigned char *, size_t) = {
        meshopt_decodeVertexBuffer, meshopt_decodeIndexBuffer, meshopt_decodeIndexSequence};
    static void (*const filter_decoders[])(void *, size_t, size_t) = {
        NULL, meshopt_decodeFilterOct, meshopt_decodeFilterQuat, meshopt_decodeFilterExp,
        decode_filter_color};
    const int mode = gltf_enum(gltf, json, "mode", modes);
    const int filter = gltf_enum(gltf, json, "filter", filters);
    const size_t count = gltf_size(gltf, json, "count", 0);
    const size_t stride = gltf_size(gltf, json, "byteStride", 0);
    if (count == 0 || !is_decodable(mode, filter, count, stride)) {
        gltf_fail(gltf, json, NULL, "%zu items of %zu bytes do not suit mode %s with filter %s",
                  count, stride, modes[mode], filters[filter]);
    }
    uint8_t *data = gltf_alloc(gltf, &gltf->scratch, count, stride);
    if (!data) {
        return (Bytes){0};
    }
    if (decoders[mode](data, count, stride, packed.data, packed.size) != 0) {
        if (mode != MODE_ATTRIBUTES || packed.size == 0 || packed.data[0] != ATTRIBUTES_VERSION_1 ||
            MESHOPTIMIZER_VERSION >= FIRST_LIBRARY_WITH_VERSION_1) {
            gltf_fail(gltf, json, NULL, "the compressed data is damaged");
        }
        return (Bytes){0};
    }
    if (filter_decoders[filter]) {
        filter_decoders[filter](data, count, stride);
    }
    return (Bytes){data, count * stride};
}
