// Compares two pictures in parallel bands of rows. Rows that are identical are skipped.
#include "regression/compare/compare.h"

#include "base/threads.h"
#include "regression/compare/ignored.h"
#include "regression/compare/lanes.h"
#include "regression/compare/levels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FULL_WEIGHT = 2 }; // a whole pixel's weight, as windows are counted in half pixels
enum { BAND_ROWS = 128 };

typedef struct {
    int64_t shifts[4];
    uint64_t squares;
    size_t differing;
    int largest, worst_window, window_x, window_y;
    bool failed; // for lack of memory
} Totals;

typedef struct {
    RowCache cache;
    uint16_t threshold; // pixel_delta in the units of PlanarRow

    // `weights` holds the pixel weights of the last WINDOW_SIDE rows, indexed by y % WINDOW_SIDE.
    // `columns` holds their sums by column. Every row of both is followed by a block of zeros.
    uint8_t *weights, *columns;
    size_t stride;
    bool weighted[WINDOW_SIDE]; // false for a row of zeros

    Totals totals;
} Scan;

static bool blocks_are_equal(const uint16_t *a, const uint16_t *b) {
    return memcmp(a, b, BLOCK * sizeof *a) == 0;
}

// Adds a block of pixels to the totals, sets differs[i] to 1 for each pixel that differs, and
// returns how many differ. `inside` is a mask with all bits set for pixels that are not padding.
static int measure_block(Scan *scan, const PlanarRow *row, int x, const uint16_t inside[BLOCK],
                         uint16_t differs[restrict BLOCK]) {
    uint16_t deltas[BLOCK] = {0};
    for (int c = 0; c < 4; c++) {
        const uint16_t *expected = row->planes[0][c] + x;
        const uint16_t *actual = row->planes[1][c] + x;
        if (blocks_are_equal(expected, actual)) {
            continue;
        }
        uint16_t distances[BLOCK];
        uint16_t rises[BLOCK];
        for (int i = 0; i < BLOCK; i++) {
            const uint16_t high = MAX_OF(expected[i], actual[i]);
            const uint16_t low = MIN_OF(expected[i], actual[i]);
            rises[i] = (uint16_t)(high - expected[i]) & inside[i];
            distances[i] = (uint16_t)(high - low) & inside[i];
        }
        int shift = 0;
        uint64_t squares = 0;
        for (int i = 0; i < BLOCK; i++) {
            const uint32_t square = (uint32_t)distances[i] * distances[i];
            shift += 2 * rises[i] - distances[i];
            squares += square;
            deltas[i] = MAX_OF(deltas[i], distances[i]);
        }
        scan->totals.shifts[c] += shift;
        scan->totals.squares += squares;
    }
    const uint16_t threshold = scan->threshold;
    uint16_t largest = 0;
    uint16_t count = 0;
    for (int i = 0; i < BLOCK; i++) {
        largest = MAX_OF(largest, deltas[i]);
        differs[i] = deltas[i] > threshold;
        count += differs[i];
    }
    scan->totals.largest = MAX_OF(scan->totals.largest, largest);
    scan->totals.differing += count;
    return count;
}

// Finds how far each value lies outside the range of its 3x3 neighbourhood in `around`, and keeps
// the maximum of that and `excess`.
static void measure_excess(const uint16_t *values, const uint16_t *const around[3],
                           uint16_t excess[restrict BLOCK]) {
    for (int i = 0; i < BLOCK; i++) {
        uint16_t low = UINT16_MAX;
        uint16_t high = 0;
#pragma GCC unroll 9
        for (int j = 0; j < 9; j++) {
            const uint16_t neighbour = around[j / 3][i + j % 3 - 1];
            low = MIN_OF(low, neighbour);
            high = MAX_OF(high, neighbour);
        }
        const uint16_t value = values[i];
        const uint16_t below = (uint16_t)(MAX_OF(low, value) - value);
        const uint16_t above = (uint16_t)(value - MIN_OF(high, value));
        const uint16_t outside = below | above;
        excess[i] = MAX_OF(excess[i], outside);
    }
}

static void weigh_block(Scan *scan, int x, int y, const uint16_t differs[BLOCK],
                        uint8_t weights[restrict BLOCK]) {
    const PlanarRow *rows[3];
    for (int i = 0; i < 3; i++) {
        rows[i] = row_cache_get(&scan->cache, y - 1 + i);
    }
    uint16_t excess[BLOCK] = {0};
    for (int side = 0; side < 2; side++) {
        for (int c = 0; c < 4; c++) {
            const uint16_t *values = rows[1]->planes[1 - side][c] + x;
            if (blocks_are_equal(values, rows[1]->planes[side][c] + x)) {
                continue;
            }
            const uint16_t *const around[3] = {rows[0]->planes[side][c] + x,
                                               rows[1]->planes[side][c] + x,
                                               rows[2]->planes[side][c] + x};
            measure_excess(values, around, excess);
        }
    }
    const uint16_t threshold = scan->threshold;
    // A differing pixel weighs one half, and another half if a moved edge does not explain it.
    for (int i = 0; i < BLOCK; i++) {
        weights[i] = (uint8_t)(differs[i] + (differs[i] & (excess[i] > threshold)));
    }
}

// Checks the windows whose last row is y. A window that is clipped by the picture's edge lies
// inside a complete window, if the picture has one, so it cannot be the worse of the two.
static void find_worst_window(Scan *scan, int y) {
    const int width = scan->cache.padded_width;
    for (int x = 0; x < width; x += BLOCK) {
        uint8_t sums[BLOCK] = {0};
        for (size_t row = 0; row < WINDOW_SIDE; row++) {
            const uint8_t *weights = scan->weights + row * scan->stride + x;
            for (int i = 0; i < BLOCK; i++) {
                sums[i] += weights[i];
            }
        }
        memcpy(scan->columns + x, sums, sizeof sums);
    }
    for (int x = 0; x < width; x += BLOCK) {
        uint8_t sums[BLOCK] = {0};
        for (int column = 0; column < WINDOW_SIDE; column++) {
            const uint8_t *columns = scan->columns + x + column;
            for (int i = 0; i < BLOCK; i++) {
                sums[i] += columns[i];
            }
        }
        uint8_t worst = 0;
        for (int i = 0; i < BLOCK; i++) {
            worst = MAX_OF(worst, sums[i]);
        }
        for (int i = 0; worst > scan->totals.worst_window && i < BLOCK; i++) {
            if (sums[i] == worst) {
                scan->totals.worst_window = worst;
                scan->totals.window_x = x + i;
                scan->totals.window_y = MAX_OF(0, y + 1 - WINDOW_SIDE);
            }
        }
    }
}

SIMD_AVX2 static void scan_row(Scan *scan, int y) {
    const Image *const *images = scan->cache.images;
    uint8_t *weights = scan->weights + (size_t)(y % WINDOW_SIDE) * scan->stride;
    bool *weighted = &scan->weighted[y % WINDOW_SIDE];
    if (*weighted) {
        memset(weights, 0, scan->stride);
        *weighted = false;
    }
    if (rows_are_identical(images[0], images[1], y)) {
        return;
    }
    const PlanarRow *row = row_cache_get(&scan->cache, y);
    const int width = images[0]->width;
    uint16_t inside[BLOCK];
    memset(inside, 0xff, sizeof inside);
    for (int x = 0; x < width; x += BLOCK) {
        for (int i = width - x; i < BLOCK; i++) {
            inside[i] = 0;
        }
        uint16_t differs[BLOCK];
        if (measure_block(scan, row, x, inside, differs) > 0) {
            weigh_block(scan, x, y, differs, weights + x);
            *weighted = true;
        }
    }
    if (*weighted) {
        find_worst_window(scan, y);
    }
}

typedef struct {
    const Image *expected, *actual;
    const Tolerance *tolerance;
    Totals *totals; // one per band
} Bands;

static void scan_band(void *context, size_t index) {
    const Bands *bands = context;
    const int pixel_delta = MAX_OF(0, MIN_OF(bands->tolerance->pixel_delta, 255));
    Scan scan = {.threshold = (uint16_t)(pixel_delta * UNITS_PER_STEP)};
    if (row_cache_create(&scan.cache, bands->expected, bands->actual, bands->tolerance)) {
        scan.stride = (size_t)scan.cache.padded_width + BLOCK;
        scan.weights = calloc(WINDOW_SIDE + 1, scan.stride);
    }
    uint8_t *weights = scan.weights;
    if (weights) {
        scan.columns = weights + WINDOW_SIDE * scan.stride;
        const int first = (int)index * BAND_ROWS;
        // The band's first windows reach up into these rows, whose totals belong to the band above.
        for (int y = MAX_OF(0, first + 1 - WINDOW_SIDE); y < first; y++) {
            scan_row(&scan, y);
        }
        scan.totals = (Totals){0};
        for (int y = first; y < MIN_OF(first + BAND_ROWS, bands->expected->height); y++) {
            scan_row(&scan, y);
        }
    }
    scan.totals.failed = !weights;
    bands->totals[index] = scan.totals;
    free(weights);
    row_cache_destroy(&scan.cache);
}

// If two windows are equally bad, the first is kept.
static void add_band(Totals *sum, const Totals *band) {
    for (int c = 0; c < 4; c++) {
        sum->shifts[c] += band->shifts[c];
    }
    sum->squares += band->squares;
    sum->differing += band->differing;
    sum->largest = MAX_OF(sum->largest, band->largest);
    sum->failed |= band->failed;
    if (band->worst_window > sum->worst_window) {
        sum->worst_window = band->worst_window;
        sum->window_x = band->window_x;
        sum->window_y = band->window_y;
    }
}

static void fill_comparison(const Totals *totals, const Tolerance *tolerance,
                            Comparison *comparison) {
    const double pixels = (double)comparison->compared_pixels;
    comparison->differing_pixels = totals->differing;
    // Rounded up, so that it is above pixel_delta exactly when some pixel differs.
    comparison->max_delta = (totals->largest + UNITS_PER_STEP - 1) / UNITS_PER_STEP;
    comparison->window_pixels = (double)totals->worst_window / FULL_WEIGHT;
    comparison->window_x = totals->window_x;
    comparison->window_y = totals->window_y;
    for (int c = 0; c < 4; c++) {
        const double shift = fabs((double)totals->shifts[c]) / (UNITS_PER_STEP * pixels);
        comparison->mean_shift = fmax(comparison->mean_shift, shift);
    }
    // Dividing by three channels gives the standard PSNR for opaque pictures. Errors in alpha add
    // to the sum.
    const double peak = 255.0 * UNITS_PER_STEP;
    comparison->psnr = 10 * log10(peak * peak * 3 * pixels / (double)totals->squares);
    comparison->has_flip = false;
    comparison->broken =
        ((double)totals->differing / pixels > tolerance->pixel_share ? BROKE_PIXEL_SHARE : 0U) |
        (comparison->window_pixels > tolerance->window_pixels ? BROKE_WINDOW_PIXELS : 0U) |
        (comparison->mean_shift > tolerance->mean_shift ? BROKE_MEAN_SHIFT : 0U);
}

bool compare_images(const Image *expected, const Image *actual, const Tolerance *tolerance,
                    Comparison *comparison, Error *error) {
    *comparison = (Comparison){
        .sizes = {{expected->width, expected->height}, {actual->width, actual->height}},
    };
    if (expected->width != actual->width || expected->height != actual->height) {
        comparison->broken = BROKE_SIZE;
        return true;
    }
    comparison->compared_pixels = count_compared_pixels(tolerance, expected);
    comparison->psnr = INFINITY;
    comparison->has_flip = true;
    int y = 0;
    while (y < expected->height && rows_are_identical(expected, actual, y)) {
        y++;
    }
    if (y == expected->height) {
        return true;
    }

    const size_t count = ((size_t)expected->height + BAND_ROWS - 1) / BAND_ROWS;
    Bands bands = {expected, actual, tolerance, calloc(count, sizeof(Totals))};
    if (!bands.totals) {
        return FAIL_MEMORY(error);
    }
    parallel_for(count, scan_band, &bands);
    Totals sum = {0};
    for (size_t i = 0; i < count; i++) {
        add_band(&sum, &bands.totals[i]);
    }
    free(bands.totals);
    if (sum.failed) {
        return FAIL_MEMORY(error);
    }
    if (sum.largest > 0) {
        fill_comparison(&sum, tolerance, comparison);
    }
    return true;
}
