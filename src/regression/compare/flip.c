// Computes FLIP over whole pictures. Each thread processes a band of rows tile by tile, and skips
// tiles that are identical within the filter radius. Sums are added in a fixed order, so the result
// does not depend on the threads.
#include "regression/compare/compare.h"

#include "base/threads.h"
#include "regression/compare/flip_tile.h"
#include "regression/compare/heat.h"
#include "regression/compare/ignored.h"
#include "regression/compare/lanes.h"
#include "regression/compare/levels.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double sum;
    float largest;
} Totals;

typedef struct {
    const Image *images[2];
    const Tolerance *tolerance;
    Image *heat; // or NULL
    FlipModel model;
    HeatColors colors;
    Totals bands[IMAGE_MAX_SIDE / FLIP_TILE + 1];
    size_t band_count;
    atomic_size_t next_band;
} Job;

// Fills the two patches for the tile at (left, top), clamping to the picture's edges. Returns
// whether the patches differ.
static bool load_patches(const Job *job, int left, int top, FlipPatch patches[2]) {
    const int first = MAX_OF(left - FLIP_RADIUS, 0);
    const int count = MIN_OF(left + FLIP_TILE + FLIP_RADIUS, job->images[0]->width) - first;
    const int start = first - (left - FLIP_RADIUS);
    for (int row = 0; row < FLIP_PATCH_SIDE; row++) {
        const int y = MAX_OF(0, MIN_OF(top - FLIP_RADIUS + row, job->images[0]->height - 1));
        uint8_t(*lines[2])[4] = {patches[0].pixels[row], patches[1].pixels[row]};
        for (int side = 0; side < 2; side++) {
            memcpy(lines[side] + start, image_pixel(job->images[side], first, y),
                   (size_t)count * 4);
        }
        bool mask[FLIP_PATCH_SIDE];
        if (ignored_mask(job->tolerance, first, y, count, mask)) {
            for (int i = 0; i < count; i++) {
                if (mask[i]) {
                    memcpy(lines[1][start + i], lines[0][start + i], 4);
                }
            }
        }
        for (int side = 0; side < 2; side++) {
            for (int x = 0; x < start; x++) {
                memcpy(lines[side][x], lines[side][start], 4);
            }
            for (int x = start + count; x < FLIP_PATCH_SIDE; x++) {
                memcpy(lines[side][x], lines[side][start + count - 1], 4);
            }
        }
    }
    return memcmp(&patches[0], &patches[1], sizeof *patches) != 0;
}

// Adds one row of a tile to the totals and to the heat map. `errors` is NULL if all errors are 0.
static void record_row(const Job *job, int left, int y, const float *errors, Totals *totals) {
    const int count = MIN_OF(FLIP_TILE, job->images[0]->width - left);
    bool mask[FLIP_TILE];
    ignored_mask(job->tolerance, left, y, count, mask);
    Totals updated = *totals;
    for (int i = 0; errors && i < count; i++) {
        if (!mask[i]) {
            updated.sum += errors[i];
            updated.largest = MAX_OF(updated.largest, errors[i]);
        }
    }
    *totals = updated;
    if (!job->heat) {
        return;
    }
    uint8_t *out = image_pixel(job->heat, left, y);
    for (int i = 0; i < count; i++, out += 4) {
        // NOLINTNEXTLINE(bugprone-incorrect-roundings): errors are never negative
        const int step = errors ? (int)(errors[i] * (HEAT_STEPS - 1) + 0.5F) : 0;
        memcpy(out, mask[i] ? job->colors.ignored : job->colors.steps[step], 4);
    }
}

static bool band_is_identical(const Job *job, int top) {
    const int end = MIN_OF(top + FLIP_TILE + FLIP_RADIUS, job->images[0]->height);
    int y = MAX_OF(top - FLIP_RADIUS, 0);
    while (y < end && rows_are_identical(job->images[0], job->images[1], y)) {
        y++;
    }
    return y == end;
}

static Totals measure_band(const Job *job, int top, FlipTile *tile) {
    const int rows = MIN_OF(FLIP_TILE, job->images[0]->height - top);
    const bool identical = band_is_identical(job, top);
    Totals totals = {0};
    for (int left = 0; left < job->images[0]->width; left += FLIP_TILE) {
        const bool differs = !identical && load_patches(job, left, top, tile->patches);
        if (differs) {
            flip_tile_measure(&job->model, tile);
        }
        for (int row = 0; row < rows; row++) {
            const float *errors = differs ? tile->errors + (size_t)row * FLIP_TILE : NULL;
            record_row(job, left, top + row, errors, &totals);
        }
    }
    return totals;
}

static void measure_bands(void *context, size_t worker) {
    (void)worker;
    Job *job = context;
    FlipTile *tile = malloc(sizeof *tile);
    if (!tile) {
        return;
    }
    for (size_t i = job->next_band++; i < job->band_count; i = job->next_band++) {
        job->bands[i] = measure_band(job, (int)i * FLIP_TILE, tile);
    }
    free(tile);
}

bool compare_add_flip(const Image *expected, const Image *actual, const Tolerance *tolerance,
                      Comparison *comparison, Image *heat, Error *error) {
    if (heat) {
        *heat = (Image){0};
    }
    if (expected->width != actual->width || expected->height != actual->height) {
        return FAIL(error, STATUS_INPUT, "FLIP needs two pictures of one size");
    }
    if (!heat && comparison->has_flip) {
        return true;
    }
    if (heat && !image_create(heat, expected->width, expected->height, error)) {
        return false;
    }
    Job job = {.images = {expected, actual}, .tolerance = tolerance, .heat = heat};
    job.band_count = ((size_t)expected->height + FLIP_TILE - 1) / FLIP_TILE;
    flip_model_init(&job.model);
    heat_colors_init(&job.colors);
    const size_t workers = thread_count();
    parallel_for(MIN_OF(workers, job.band_count), measure_bands, &job);
    if (job.next_band < job.band_count) { // no thread had the memory to start
        if (heat) {
            image_destroy(heat);
        }
        return FAIL_MEMORY(error);
    }

    Totals totals = {0};
    for (size_t i = 0; i < job.band_count; i++) {
        totals.sum += job.bands[i].sum;
        totals.largest = MAX_OF(totals.largest, job.bands[i].largest);
    }
    const size_t compared = count_compared_pixels(tolerance, expected);
    comparison->has_flip = true;
    comparison->flip_mean = compared > 0 ? totals.sum / (double)compared : 0;
    comparison->flip_max = totals.largest;
    return true;
}
