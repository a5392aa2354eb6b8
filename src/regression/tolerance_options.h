// The tolerance for a comparison, from a scene's settings and the command line's.
#pragma once

#include "base/array.h"
#include "regression/compare/compare.h"
#include "scene/keys/test_spec.h"

typedef struct {
    bool given;
    double value;
} Setting;

typedef ARRAY(Region) Regions;

// What the command line says. A zeroed one says nothing.
typedef struct {
    Setting preset, pixel_delta, pixel_share, window_pixels, mean_shift;
    Regions ignored;
} ToleranceOptions;

// Starts from the preset; the scene's limits go over that, and the command line's over those. Only
// "exact" on the command line sets the scene's aside. `test` may be NULL. The tolerance points
// into `regions`, which is emptied first.
bool tolerance_options_resolve(const ToleranceOptions *limits, const TestSpec *test,
                               Regions *regions, Tolerance *tolerance, Error *error);
