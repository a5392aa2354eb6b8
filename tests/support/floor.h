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

static inline void assert_grey(const Image *image, int x, int y, double value) {
    assert_linear(image, x, y, value, value, value);
}
