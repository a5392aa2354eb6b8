#include "regression/compare/heat.h"

#include "base/array.h"

// Black, indigo, crimson, orange and cream, in sRGB. They are about evenly spaced in CIE lightness,
// so the map is readable in greyscale and with colour blindness. No colour between the ends is
// grey, which marks ignored regions.
static const uint8_t STOPS[][3] = {
    {0, 0, 0}, {62, 30, 130}, {208, 56, 96}, {252, 164, 44}, {255, 252, 210},
};

void heat_colors_init(HeatColors *colors) {
    *colors = (HeatColors){.ignored = {96, 96, 96, 255}};
    const int span = HEAT_STEPS - 1;
    for (int step = 0; step < HEAT_STEPS; step++) {
        const int place = step * ((int)COUNT_OF(STOPS) - 1);
        const int part = place % span;
        const uint8_t *from = STOPS[place / span];
        const uint8_t *to = STOPS[place / span + (part > 0)];
        for (int c = 0; c < 3; c++) {
            colors->steps[step][c] =
                (uint8_t)((from[c] * (span - part) + to[c] * part + span / 2) / span);
        }
        colors->steps[step][3] = 255;
    }
}
