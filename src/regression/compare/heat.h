// The colour ramp for heat maps of error.
#pragma once

#include <stdint.h>

enum { HEAT_STEPS = 256 };

typedef struct {
    uint8_t steps[HEAT_STEPS][4]; // RGBA, from no error to the maximum error
    uint8_t ignored[4];
} HeatColors;

void heat_colors_init(HeatColors *colors);
