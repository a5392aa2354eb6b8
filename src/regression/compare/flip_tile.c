#include "regression/compare/flip_tile.h"

#include "base/math/geometry.h"
#include "image/srgb.h"
#include "regression/compare/flip_math.h"
#include "regression/compare/lanes.h"

enum { PIXELS_PER_DEGREE = 67, TILE_PIXELS = FLIP_TILE * FLIP_TILE, RUN = 32 };

// The paper's q_c, p_c and p_t.
static const float COLOR_EXPONENT = 0.7F, KNEE = 0.4F, ERROR_AT_KNEE = 0.95F;

typedef struct {
    float x, y, z;
} Triple;

static Triple transform(const float matrix[3][3], Triple v) {
    return (Triple){matrix[0][0] * v.x + matrix[0][1] * v.y + matrix[0][2] * v.z,
                    matrix[1][0] * v.x + matrix[1][1] * v.y + matrix[1][2] * v.z,
                    matrix[2][0] * v.x + matrix[2][1] * v.y + matrix[2][2] * v.z};
}

static float lab_curve(float t) {
    const float delta = 6 / 29.0F;
    return select_float(t > delta * delta * delta, cube_root(t),
                        t * (1 / (3 * delta * delta)) + 4 / 29.0F);
}

// Converts linear RGB to L*a*b* with the Hunt adjustment, which reduces chroma in dark colours.
static Triple hunt_lab(const FlipModel *model, Triple rgb) {
    const Triple xyz = transform(model->to_xyz, rgb);
    const float y = lab_curve(xyz.y);
    const float lightness = 116 * y - 16;
    return (Triple){lightness, 0.01F * lightness * 500 * (lab_curve(xyz.x) - y),
                    0.01F * lightness * 200 * (y - lab_curve(xyz.z))};
}

// Returns the HyAB distance raised to the power q_c.
static float color_distance(Triple p, Triple q) {
    const float a = p.y - q.y;
    const float b = p.z - q.z;
    return power(fabsf(p.x - q.x) + sqrtf(a * a + b * b), COLOR_EXPONENT);
}

// Makes a Gaussian kernel that is normalised to sum to 1. Returns its sum before normalisation.
static double make_gaussian(FlipKernel *kernel, double deviation, int radius) {
    *kernel = (FlipKernel){.mirror = 1};
    double sum = 0;
    for (int x = -radius; x <= radius; x++) {
        sum += exp(-x * x / (2 * deviation * deviation));
    }
    for (int x = 0; x <= radius; x++) {
        const double weight = exp(-x * x / (2 * deviation * deviation)) / sum;
        if (weight > 1e-7) { // smaller weights only cause slow, subnormal products
            kernel->weights[x] = (float)weight;
            kernel->radius = x;
        }
    }
    return sum;
}

// Makes the kernel for one term of a contrast sensitivity function, a sqrt(pi / b) exp(-pi^2 r^2 /
// b), with r in degrees. Returns the term's sum over the 2D kernel.
static double make_sensitivity(FlipKernel *kernel, double a, double b) {
    const double sum = make_gaussian(kernel, sqrt(b / 2) / M_PI * PIXELS_PER_DEGREE, FLIP_RADIUS);
    return a * sqrt(M_PI / b) * sum * sum;
}

// Scales the positive weights to sum to 1, and the negative ones to -1.
static void normalize_signed(FlipKernel *kernel) {
    float sums[2] = {0};
    for (int x = -kernel->radius; x <= kernel->radius; x++) {
        const float weight = kernel->weights[abs(x)] * (x < 0 ? kernel->mirror : 1);
        sums[weight > 0] += fabsf(weight);
    }
    for (int x = 0; x <= kernel->radius; x++) {
        kernel->weights[x] /= sums[kernel->weights[x] > 0];
    }
}

// Makes the edge and point detectors. They are the first and second derivatives of a Gaussian whose
// width is the perceived width of an edge, 0.082 degrees.
static void make_detectors(FlipModel *model) {
    const double deviation = 0.5 * 0.082 * PIXELS_PER_DEGREE;
    make_gaussian(&model->smooth, deviation, (int)ceil(3 * deviation));
    model->edge = model->point = model->smooth;
    model->edge.mirror = -1;
    for (int x = 0; x <= model->smooth.radius; x++) {
        model->edge.weights[x] *= (float)x;
        model->point.weights[x] *= (float)(x * x / (deviation * deviation) - 1);
    }
    normalize_signed(&model->edge);
    normalize_signed(&model->point);
}

// Derives the RGB to XYZ matrix and its inverse from the chromaticities of the sRGB primaries and
// D65.
static void make_matrices(FlipModel *model) {
    const mat3s primaries = {{{0.64F, 0.33F, 0.03F}, {0.3F, 0.6F, 0.1F}, {0.15F, 0.06F, 0.79F}}};
    const vec3s white = VEC3(0.3127F, 0.329F, 0.3583F);
    const mat3s inverse = glms_mat3_inv(primaries);
    const vec3s amounts = glms_mat3_mulv(inverse, white);
    for (int rgb = 0; rgb < 3; rgb++) {
        for (int xyz = 0; xyz < 3; xyz++) {
            const float scale = amounts.raw[rgb] / white.raw[xyz];
            model->to_xyz[xyz][rgb] = primaries.raw[rgb][xyz] * scale;
            model->to_rgb[rgb][xyz] = inverse.raw[xyz][rgb] / scale;
        }
    }
}

void flip_model_init(FlipModel *model) {
    for (int i = 0; i < 256; i++) {
        model->linear[i] = srgb_to_linear((float)i / 255);
    }
    make_matrices(model);
    make_sensitivity(&model->luminance, 1, 0.0047);
    make_sensitivity(&model->red_green, 1, 0.0053);
    // A sum of two Gaussians is not separable, so each is applied on its own.
    const double wide = make_sensitivity(&model->blue_yellow[0], 34.1, 0.04);
    const double narrow = make_sensitivity(&model->blue_yellow[1], 13.5, 0.025);
    model->blue_yellow_weights[0] = (float)(wide / (wide + narrow));
    model->blue_yellow_weights[1] = (float)(narrow / (wide + narrow));
    make_detectors(model);
    model->largest_distance =
        color_distance(hunt_lab(model, (Triple){0, 1, 0}), hunt_lab(model, (Triple){0, 0, 1}));
}

// Composites a patch over the backdrop and converts it to the opponent channels Y, X - Y and Y - Z.
// These are the paper's YyCxCz without its scales and offset, which filtering does not affect.
// Returns whether the patch is opaque.
static bool load_opponents(const FlipModel *model, const FlipPatch *patch, int backdrop,
                           float opponents[restrict 3][FLIP_PATCH_SIDE * FLIP_PATCH_SIDE]) {
    bool opaque = true;
    for (int y = 0; y < FLIP_PATCH_SIDE; y++) {
        for (int x = 0; x < FLIP_PATCH_SIDE; x++) {
            const uint8_t *pixel = patch->pixels[y][x];
            const int alpha = pixel[3];
            opaque &= alpha == 255;
#pragma GCC unroll 3
            for (int c = 0; c < 3; c++) {
                const int shown = alpha == 255
                                      ? pixel[c]
                                      : (pixel[c] * alpha + backdrop * (255 - alpha) + 127) / 255;
                opponents[c][y * FLIP_PATCH_SIDE + x] = model->linear[shown];
            }
        }
    }
    for (int i = 0; i < FLIP_PATCH_SIDE * FLIP_PATCH_SIDE; i++) {
        const Triple xyz =
            transform(model->to_xyz, (Triple){opponents[0][i], opponents[1][i], opponents[2][i]});
        opponents[0][i] = xyz.y;
        opponents[1][i] = xyz.x - xyz.y;
        opponents[2][i] = xyz.y - xyz.z;
    }
    return opaque;
}

// Convolves FLIP_TILE values with a kernel whose taps are `step` floats apart. The inner loops are
// unrolled so that the sums stay in registers.
static void filter_line(const FlipKernel *kernel, const float *in, ptrdiff_t step,
                        float *restrict out) {
    const float mirror = kernel->mirror;
    for (int x = 0; x < FLIP_TILE; x += RUN) {
        float sums[RUN];
#pragma GCC unroll 8
        for (int i = 0; i < RUN; i++) {
            sums[i] = kernel->weights[0] * in[x + i];
        }
        for (int tap = 1; tap <= kernel->radius; tap++) {
            const float *after = in + x + tap * step;
            const float *before = in + x - tap * step;
#pragma GCC unroll 8
            for (int i = 0; i < RUN; i++) {
                sums[i] += kernel->weights[tap] * (after[i] + mirror * before[i]);
            }
        }
#pragma GCC unroll 8
        for (int i = 0; i < RUN; i++) {
            out[x + i] = sums[i];
        }
    }
}

// Filters an opponent channel horizontally into tile->horizontal. It covers only the rows that a
// vertical kernel of the same radius needs.
static void filter_horizontal(FlipTile *tile, const FlipKernel *kernel, int channel) {
    const int margin = FLIP_RADIUS - kernel->radius;
    for (ptrdiff_t y = margin; y < FLIP_PATCH_SIDE - margin; y++) {
        filter_line(kernel, tile->opponents[channel] + y * FLIP_PATCH_SIDE + FLIP_RADIUS, 1,
                    tile->horizontal + y * FLIP_TILE);
    }
}

// Filters tile->horizontal vertically into tile->filtered[slot].
static void filter_vertical(FlipTile *tile, const FlipKernel *kernel, int slot) {
    for (ptrdiff_t y = 0; y < FLIP_TILE; y++) {
        filter_line(kernel, tile->horizontal + (y + FLIP_RADIUS) * FLIP_TILE, FLIP_TILE,
                    tile->filtered[slot] + y * FLIP_TILE);
    }
}

static void perceive_color(const FlipModel *restrict model, FlipTile *restrict tile, int side) {
    const FlipKernel *kernels[] = {&model->luminance, &model->red_green, &model->blue_yellow[0],
                                   &model->blue_yellow[1]};
    for (int i = 0; i < 4; i++) {
        filter_horizontal(tile, kernels[i], MIN_OF(i, 2));
        filter_vertical(tile, kernels[i], i);
    }
    for (int i = 0; i < TILE_PIXELS; i++) {
        const float y = tile->filtered[0][i];
        const float blue_yellow = model->blue_yellow_weights[0] * tile->filtered[2][i] +
                                  model->blue_yellow_weights[1] * tile->filtered[3][i];
        const Triple rgb =
            transform(model->to_rgb, (Triple){y + tile->filtered[1][i], y, y - blue_yellow});
        const Triple lab =
            hunt_lab(model, (Triple){saturate(rgb.x), saturate(rgb.y), saturate(rgb.z)});
        tile->percepts[side].lab[0][i] = lab.x;
        tile->percepts[side].lab[1][i] = lab.y;
        tile->percepts[side].lab[2][i] = lab.z;
    }
}

static float magnitude(float x, float y) {
    return sqrtf(x * x + y * y);
}

static void perceive_features(const FlipModel *model, FlipTile *tile, int side) {
    filter_horizontal(tile, &model->edge, 0);
    filter_vertical(tile, &model->smooth, 0);
    filter_horizontal(tile, &model->point, 0);
    filter_vertical(tile, &model->smooth, 2);
    filter_horizontal(tile, &model->smooth, 0);
    filter_vertical(tile, &model->edge, 1);
    filter_vertical(tile, &model->point, 3);
    for (int i = 0; i < TILE_PIXELS; i++) {
        tile->percepts[side].edges[i] = magnitude(tile->filtered[0][i], tile->filtered[1][i]);
        tile->percepts[side].points[i] = magnitude(tile->filtered[2][i], tile->filtered[3][i]);
    }
}

static void update_max_errors(const FlipModel *model, FlipTile *tile) {
    const FlipPercept *p = &tile->percepts[0];
    const FlipPercept *q = &tile->percepts[1];
    const float scale = 1 / model->largest_distance;
    for (int i = 0; i < TILE_PIXELS; i++) {
        const float distance =
            scale * color_distance((Triple){p->lab[0][i], p->lab[1][i], p->lab[2][i]},
                                   (Triple){q->lab[0][i], q->lab[1][i], q->lab[2][i]});
        // Large distances all look much alike, so they are compressed into the top of the range.
        const float color =
            select_float(distance < KNEE, distance * (ERROR_AT_KNEE / KNEE),
                         ERROR_AT_KNEE + (distance - KNEE) * ((1 - ERROR_AT_KNEE) / (1 - KNEE)));
        const float change =
            max_float(fabsf(p->edges[i] - q->edges[i]), fabsf(p->points[i] - q->points[i]));
        const float feature = sqrtf(change * (float)M_SQRT1_2);
        tile->errors[i] = max_float(tile->errors[i], saturate(power(color, saturate(1 - feature))));
    }
}

SIMD_AVX512 static bool measure_over_backdrop(const FlipModel *restrict model,
                                              FlipTile *restrict tile, int backdrop) {
    bool opaque = true;
    for (int side = 0; side < 2; side++) {
        opaque &= load_opponents(model, &tile->patches[side], backdrop, tile->opponents);
        perceive_color(model, tile, side);
        perceive_features(model, tile, side);
    }
    update_max_errors(model, tile);
    return opaque;
}

void flip_tile_measure(const FlipModel *model, FlipTile *tile) {
    memset(tile->errors, 0, sizeof tile->errors);
    const bool opaque = measure_over_backdrop(model, tile, 0);
    if (!opaque) {
        measure_over_backdrop(model, tile, 255);
    }
}
