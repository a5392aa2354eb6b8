#include "asset/texture/mipmap.h"

#include "asset/texture/texels.h"
#include "image/srgb.h"

#include <pthread.h>
#include <string.h>

// Texels are averaged as 14-bit linear values, which is enough to distinguish the darkest sRGB
// codes.
enum { LINEAR_MAX = 255 * 64, CUTOFF = 128 };

typedef struct {
    uint16_t to_linear[256];
    uint8_t from_linear[LINEAR_MAX + 1];
} Transfer;

static Transfer srgb_transfer, identity_transfer;

static float identity(float value) {
    return value;
}

static void fill_transfer(Transfer *transfer, float (*to_linear)(float)) {
    int linear = 0;
    for (int code = 0; code < 256; code++) {
        transfer->to_linear[code] = (uint16_t)lroundf(to_linear((float)code / 255) * LINEAR_MAX);
        const long next = lroundf(to_linear(((float)code + 0.5F) / 255) * LINEAR_MAX);
        for (; linear < next && linear <= LINEAR_MAX; linear++) {
            transfer->from_linear[linear] = (uint8_t)code;
        }
    }
}

static void fill_transfers(void) {
    fill_transfer(&srgb_transfer, srgb_to_linear);
    fill_transfer(&identity_transfer, identity);
}

// The texels of a row or column that one texel of the next level covers, and their weights.
typedef struct {
    int first, count;
    float weights[3];
} Footprint;

static Footprint footprint(int index, int from_size) {
    if (from_size == 1) {
        return (Footprint){0, 1, {1}};
    }
    if (from_size % 2 == 0) {
        return (Footprint){2 * index, 2, {0.5F, 0.5F}};
    }
    const int size = from_size / 2;
    const float unit = 1 / (float)from_size;
    return (Footprint){
        2 * index,
        3,
        {(float)(size - index) * unit, (float)size * unit, (float)(index + 1) * unit}};
}

// Colours are weighted by alpha, unless all the texels are fully transparent.
static void average(const Image *from, Footprint columns, Footprint rows, const Transfer *transfer,
                    uint8_t *out) {
    float color[3] = {0};
    float alpha = 0;
    float total = 0;
    for (int j = 0; j < rows.count; j++) {
        const uint8_t *texel = image_pixel(from, columns.first, rows.first + j);
        for (int i = 0; i < columns.count; i++, texel += 4) {
            const float area = columns.weights[i] * rows.weights[j];
            const float weight = area * ((float)texel[3] + 1e-6F);
            color[0] += weight * (float)transfer->to_linear[texel[0]];
            color[1] += weight * (float)transfer->to_linear[texel[1]];
            color[2] += weight * (float)transfer->to_linear[texel[2]];
            alpha += area * (float)texel[3];
            total += weight;
        }
    }
    for (int c = 0; c < 3; c++) {
        out[c] = transfer->from_linear[(int)(color[c] / total + 0.25F)];
    }
    out[3] = (uint8_t)(int)(alpha + 0.5F); // NOLINT(bugprone-incorrect-roundings): not negative
}

// The fast path for 2x2 texels with equal alpha. Returns false if their alphas differ.
static bool average_equal_alpha(const uint8_t *top, const uint8_t *bottom, const Transfer *transfer,
                                uint8_t *out) {
    if (top[3] != top[7] || top[3] != bottom[3] || top[3] != bottom[7]) {
        return false;
    }
    const uint16_t *linear = transfer->to_linear;
#pragma GCC unroll 3
    for (int c = 0; c < 3; c++) {
        const unsigned sum =
            2U + linear[top[c]] + linear[top[c + 4]] + linear[bottom[c]] + linear[bottom[c + 4]];
        out[c] = transfer->from_linear[sum / 4];
    }
    out[3] = top[3];
    return true;
}

// Equivalent to average_equal_alpha with the identity transfer function, for a whole row of opaque
// texels. The even bytes and then the odd bytes are summed in parallel, in 16-bit lanes.
static void average_identity_row(const uint8_t *top, const uint8_t *bottom, int width,
                                 uint8_t *out) {
    const uint64_t mask = 0x00ff00ff00ff00ffU;
    for (int x = 0; x < width; x++, top += 8, bottom += 8, out += 4) {
        uint64_t upper;
        uint64_t lower;
        memcpy(&upper, top, sizeof upper);
        memcpy(&lower, bottom, sizeof lower);
        const uint64_t even = (upper & mask) + (lower & mask);
        const uint64_t odd = (upper >> 8 & mask) + (lower >> 8 & mask);
        const uint32_t texel = (uint32_t)(((even + (even >> 32) + 0x20002) >> 2 & mask) |
                                          ((odd + (odd >> 32) + 0x20002) >> 2 & mask) << 8);
        memcpy(out, &texel, sizeof texel);
    }
}

static void downsample(const Image *from, const Transfer *transfer, Image *to) {
    const bool even = from->width % 2 == 0 && from->height % 2 == 0;
    const size_t stride = (size_t)from->width * 4;
    const int width = to->width;
    for (int y = 0; y < to->height; y++) {
        const Footprint rows = footprint(y, from->height);
        const uint8_t *top = image_pixel(from, 0, rows.first);
        uint8_t *out = image_pixel(to, 0, y);
        if (even && transfer == &identity_transfer) {
            average_identity_row(top, top + stride, width, out);
            continue;
        }
        for (int x = 0; x < width; x++, top += 8, out += 4) {
            if (!even || !average_equal_alpha(top, top + stride, transfer, out)) {
                average(from, footprint(x, from->width), rows, transfer, out);
            }
        }
    }
}

static void bleed_texel(uint8_t *const rows[3], const size_t columns[3]) {
    unsigned total = 0;
    for (int j = 0; j < 3; j++) {
        total += 0U + rows[j][columns[0] + 3] + rows[j][columns[1] + 3] + rows[j][columns[2] + 3];
    }
    for (size_t c = 0; c < 3 && total > 0; c++) {
        unsigned sum = total / 2;
        for (int i = 0; i < 9; i++) {
            const uint8_t *neighbour = rows[i / 3] + columns[i % 3];
            sum += (unsigned)(neighbour[c] * neighbour[3]);
        }
        rows[1][columns[1] + c] = (uint8_t)(sum / total);
    }
}

// Bilinear sampling mixes in the colour of fully transparent texels next to visible ones, and that
// colour is often black. This gives such texels the colour of their neighbours. It wraps at the
// edges, because textures may repeat.
static void bleed(Image *image) {
    const size_t stride = (size_t)image->width * 4;
    for (int y = 0; y < image->height; y++) {
        uint8_t *const rows[] = {image_pixel(image, 0, (y + image->height - 1) % image->height),
                                 image_pixel(image, 0, y),
                                 image_pixel(image, 0, (y + 1) % image->height)};
        for (size_t x = 0; x < stride; x += 4) {
            if (rows[1][x + 3] == 0) {
                const size_t columns[] = {(x ? x : stride) - 4, x, x + 4 < stride ? x + 4 : 0};
                bleed_texel(rows, columns);
            }
        }
    }
}

static double alpha_test_coverage(const Image *image, int channel) {
    const size_t size = image_size_in_bytes(image);
    size_t count = 0;
    for (size_t i = (size_t)channel; i < size; i += 4) {
        count += image->pixels[i] >= CUTOFF;
    }
    return (double)count * 4 / (double)size;
}

// Preserves alpha-test coverage. Averaging pushes thin features below the cutoff, so this scales
// opacity up until `fraction` of the texels pass again (Castano, "Computing Alpha Mipmaps", 2010).
static void restore_coverage(Image *image, int channel, double fraction) {
    const size_t size = image_size_in_bytes(image);
    size_t histogram[256] = {0};
    for (size_t i = (size_t)channel; i < size; i += 4) {
        histogram[image->pixels[i]]++;
    }
    int threshold = 255;
    for (size_t passing = histogram[255];
         threshold > 1 && (double)passing * 4 < fraction * (double)size;) {
        passing += histogram[--threshold];
    }
    if (threshold >= CUTOFF) {
        return;
    }
    uint8_t remapped[256];
    for (int value = 0; value < 256; value++) {
        const int scaled = value * CUTOFF / threshold;
        remapped[value] = (uint8_t)(scaled < 255 ? scaled : 255);
    }
    for (size_t i = (size_t)channel; i < size; i += 4) {
        // A scalar texture stores its value in R, G and B.
        memset(&image->pixels[i], remapped[image->pixels[i]], channel == 0 ? 3 : 1);
    }
}

bool mipmap_build(Texture *texture, Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_transfers);
    const bool is_color = texture->request.use == TEXTURE_COLOR;
    Image *levels = texture->levels;
    for (Image *last = levels; last->width > 1 || last->height > 1; last++) {
        if (!image_create(last + 1, last->width > 1 ? last->width / 2 : 1,
                          last->height > 1 ? last->height / 2 : 1, error)) {
            return false;
        }
        texture->level_count++;
        downsample(last, is_color ? &srgb_transfer : &identity_transfer, last + 1);
    }
    if (texture->coverage == COVERAGE_CUTOUT && texture->request.alpha != TEXTURE_ALPHA_BLENDED) {
        const int channel = texels_opacity_channel(texture->request.use);
        const double fraction = alpha_test_coverage(&levels[0], channel);
        for (int i = 1; i < texture->level_count; i++) {
            restore_coverage(&levels[i], channel, fraction);
        }
    }
    if (is_color && texture->coverage != COVERAGE_FULL) {
        for (int i = 0; i < texture->level_count; i++) {
            bleed(&levels[i]);
        }
    }
    return true;
}
