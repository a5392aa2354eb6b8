// A white floor seen from straight above, with no lights yet. Pixel (x, y) shows the point
// ((x - 20) / 10, 0, (y - 20) / 10); the floor's material is named "m".
#pragma once

#include "support/render.h"

#define FLOOR_SCENE                                                                                \
    "{'image': {'size': [41, 41], 'antialias': 'none', 'background': 0}, 'lights': [],"            \
    " 'camera': {'position': [0, 5, 0], 'target': [0, 0, 0], 'up': [0, 0, -1],"                    \
    "            'ortho_height': 4.1},"                                                            \
    " 'materials': {'m': {'color': 1}},"                                                           \
    " 'objects': [{'shape': 'plane', 'size': 4.1, 'material': 'm'}]}"

// An override that adds a sun straight overhead.
#define OVERHEAD "lights.0={'type': 'directional', 'direction': [0, -1, 0]}\n"

// One channel of a pixel as linear light.
static inline double linear_at(const Image *image, int x, int y, int channel) {
    const double value = image_pixel(image, x, y)[channel] / 255.0;
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

// The form factor from a point to a parallel rectangle of sides a and b, one corner of which is at
// `height` straight above it. It is negative if one side is.
static inline double corner_form_factor(double a, double b, double height) {
    const double x = hypot(a, height);
    const double y = hypot(b, height);
    return (a / x * atan(b / x) + b / y * atan(a / y)) / (2 * M_PI);
}

// The same from (x, z) to a rectangle of `width` by `depth` that is centred over the origin.
static inline double form_factor(double x, double z, double width, double depth, double height) {
    return corner_form_factor(width / 2 - x, depth / 2 - z, height) +
           corner_form_factor(width / 2 + x, depth / 2 - z, height) +
           corner_form_factor(width / 2 - x, depth / 2 + z, height) +
           corner_form_factor(width / 2 + x, depth / 2 + z, height);
}

static inline void assert_grey(const Image *image, int x, int y, double value) {
    assert_linear(image, x, y, value, value, value);
}
