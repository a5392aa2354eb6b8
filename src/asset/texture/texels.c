#include "asset/texture/texels.h"

#include "base/array.h"
#include "base/math/integer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The height of white above black in a height map, as a fraction of the picture's longer side.
static const float HEIGHT_RANGE = 0.01F;

// Converts a value from 0 to 1 to the nearest byte.
static uint8_t to_byte(float value) {
    return (uint8_t)((unsigned)(int)(value * 510 + 1) / 2);
}

static bool has_transparency(const Image *image) {
    // The inner loop has a fixed length, so that the compiler vectorises it.
    enum { RUN = 64 };
    const size_t size = image_size_in_bytes(image);
    uint8_t common[RUN];
    memset(common, 255, sizeof common);
    size_t at = 0;
    for (; at + RUN <= size; at += RUN) {
        for (size_t i = 0; i < RUN; i++) {
            common[i] &= image->pixels[at + i];
        }
    }
    uint8_t alpha = 255;
    for (size_t i = 3; i < RUN; i += 4) {
        alpha &= common[i] & (at + i < size ? image->pixels[at + i] : 255);
    }
    return alpha < 255;
}

static void keep_channel(Image *image, TextureChannel channel) {
    if (channel == CHANNEL_AUTO) {
        channel = has_transparency(image) ? CHANNEL_ALPHA : CHANNEL_LUMINANCE;
    }
    const uint8_t *end = image->pixels + image_size_in_bytes(image);
    for (uint8_t *p = image->pixels; p < end; p += 4) {
        // Rec. 709 weights, in 65536ths.
        const int value = channel == CHANNEL_LUMINANCE
                              ? (13933 * p[0] + 46871 * p[1] + 4732 * p[2] + 32768) >> 16
                              : p[channel - CHANNEL_RED];
        memset(p, value, 3);
        p[3] = 255;
    }
}

static void apply_base_and_gain(Image *image, float base, float gain) {
    if (base == 0 && gain == 1) {
        return;
    }
    uint8_t mapped[256];
    for (int value = 0; value < 256; value++) {
        mapped[value] = to_byte(fminf(fmaxf(base + gain * (float)value / 255, 0), 1));
    }
    const uint8_t *end = image->pixels + image_size_in_bytes(image);
    for (uint8_t *p = image->pixels; p < end; p += 4) {
        for (int c = 0; c < 3; c++) {
            p[c] = mapped[p[c]];
        }
    }
}

// Guesses whether a picture is a normal map, whose texels are far from grey and point out of the
// surface. The second test rejects a colour map that is also used as the bump map.
static bool is_normal_map(const Image *image) {
    const size_t size = image_size_in_bytes(image);
    size_t colored = 0;
    size_t outward = 0;
    for (const uint8_t *p = image->pixels; p < image->pixels + size; p += 4) {
        if (abs(p[0] - p[1]) + abs(p[1] - p[2]) > 16) {
            const int x = p[0] - 128;
            const int y = p[1] - 128;
            const int z = p[2] - 128;
            colored++;
            outward += z > -8 && x * x + y * y + z * z > 90 * 90;
        }
    }
    return colored * 100 > size / 4 && outward * 2 > colored;
}

// Uses central differences, which wrap at the edges because textures may repeat.
static bool heights_to_normals(Image *image, float gain, Error *error) {
    Image normals;
    if (!image_create(&normals, image->width, image->height, error)) {
        return false;
    }
    const size_t stride = (size_t)image->width * 4;
    // The gain is clamped to avoid overflow. A larger gain would give the same horizontal normals.
    const float scale = fmaxf(fminf(gain, 1e9F), -1e9F) * HEIGHT_RANGE *
                        (float)max_int(image->width, image->height) / (2 * 255);
    for (int y = 0; y < image->height; y++) {
        const uint8_t *above = image_pixel(image, 0, (y + image->height - 1) % image->height);
        const uint8_t *below = image_pixel(image, 0, (y + 1) % image->height);
        const uint8_t *row = image_pixel(image, 0, y);
        uint8_t *out = image_pixel(&normals, 0, y);
        for (size_t x = 0; x < stride; x += 4) {
            const int left = row[(x ? x : stride) - 4];
            const int right = row[x + 4 < stride ? x + 4 : 0];
            const float u = scale * (float)(left - right);
            const float v = scale * (float)(below[x] - above[x]);
            const float half = 0.5F / sqrtf(u * u + v * v + 1);
            out[x] = to_byte(0.5F + u * half);
            out[x + 1] = to_byte(0.5F + v * half);
            out[x + 2] = to_byte(0.5F + half);
            out[x + 3] = 255;
        }
    }
    image_destroy(image);
    *image = normals;
    return true;
}

static void make_opaque(Image *image) {
    if (!has_transparency(image)) {
        return;
    }
    const uint8_t *end = image->pixels + image_size_in_bytes(image);
    for (uint8_t *p = image->pixels; p < end; p += 4) {
        p[3] = 255;
    }
}

// A normal has a length of 1 and points out of the surface, so its z follows from x and y.
static void derive_normal_z(Image *image) {
    const size_t size = image_size_in_bytes(image);
    for (uint8_t *p = image->pixels; p < image->pixels + size; p += 4) {
        const float x = (float)p[0] / 127.5F - 1;
        const float y = (float)p[1] / 127.5F - 1;
        p[2] = to_byte((sqrtf(fmaxf(1 - x * x - y * y, 0)) + 1) / 2);
    }
}

bool texels_convert(Image *image, const TextureRequest *request, Error *error) {
    if (request->use == TEXTURE_NORMAL && image->lacks_blue) {
        derive_normal_z(image);
    }
    if (request->use == TEXTURE_DATA ||
        (request->use == TEXTURE_NORMAL && (request->never_heights || is_normal_map(image)))) {
        make_opaque(image);
        return true;
    }
    if (request->alpha == TEXTURE_ALPHA_IGNORED) {
        make_opaque(image);
    }
    if (request->use != TEXTURE_COLOR) {
        keep_channel(image, request->channel);
    }
    if (request->use == TEXTURE_NORMAL) {
        return heights_to_normals(image, request->gain, error);
    }
    apply_base_and_gain(image, request->base, request->gain);
    return true;
}

// Opacities within this distance of 0 or 255 count as transparent or opaque, because JPEG leaves
// that much noise in a mask.
enum { NOISE = 16 };

// Returns whether opacity changes steeply around a texel. The search radius grows with the picture,
// because larger pictures have wider edges.
static bool is_on_edge(const Image *image, int channel, int x, int y) {
    const int radius = 2 + max_int(image->width, image->height) / 256;
    const int around[] = {image_pixel(image, max_int(x - radius, 0), y)[channel],
                          image_pixel(image, min_int(x + radius, image->width - 1), y)[channel],
                          image_pixel(image, x, max_int(y - radius, 0))[channel],
                          image_pixel(image, x, min_int(y + radius, image->height - 1))[channel]};
    int low = image_pixel(image, x, y)[channel];
    int high = low;
    for (size_t i = 0; i < COUNT_OF(around); i++) {
        low = min_int(low, around[i]);
        high = max_int(high, around[i]);
    }
    return high - low >= 96;
}

TextureCoverage texels_coverage(const Image *image, TextureUse use) {
    const int channel = texels_opacity_channel(use);
    if (use != TEXTURE_SCALAR && (use != TEXTURE_COLOR || !has_transparency(image))) {
        return COVERAGE_FULL;
    }
    const size_t count = image_size_in_bytes(image) / 4;
    size_t clear = 0;
    size_t partial = 0;
    size_t translucent = 0; // partly transparent, and not on an edge
    size_t missing = 0;
    int max_opacity = 0;
    for (int y = 0; y < image->height; y++) {
        const uint8_t *opacity = image_pixel(image, 0, y) + channel;
        for (int x = 0; x < image->width; x++, opacity += 4) {
            max_opacity = max_int(max_opacity, *opacity);
            if (*opacity == 255) {
                continue;
            }
            missing += 255U - *opacity;
            if (*opacity < NOISE) {
                clear++;
            } else if (*opacity <= 255 - NOISE) {
                partial++;
                translucent += !is_on_edge(image, channel, x, y);
            }
        }
    }
    if (clear == 0) {
        return partial == 0 && missing <= count ? COVERAGE_FULL : COVERAGE_PARTIAL;
    }
    const bool has_areas = translucent * 20 > count - clear || partial * 2 >= count;
    // An alpha test would discard the whole of a texture that is faint everywhere.
    return has_areas || (max_opacity > 0 && max_opacity < 128) ? COVERAGE_PARTIAL : COVERAGE_CUTOUT;
}
