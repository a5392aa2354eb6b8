#include "compare/compare.h"

static const Tolerance PRESETS[] = {
    // pixel_delta, pixel_share, window_pixels, mean_shift
    [PRESET_DEFAULT] = {2, 0.005, 4, 1},
    [PRESET_EXACT] = {0, 0, 0, 0},
    [PRESET_CROSS_DRIVER] = {8, 0.02, 10, 2},
};

Tolerance tolerance_preset(Preset preset) {
    return PRESETS[preset];
}
