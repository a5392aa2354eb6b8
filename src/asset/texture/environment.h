// A panorama made ready to light a scene.
//
// In its own space +Y is up, the picture's middle is towards +X, and +Z is to the right of that.
#pragma once

#include "base/hash.h"
#include "image/radiance.h"

enum { ENVIRONMENT_LEVELS = 6, HARMONICS = 9 };

// Level n is for a roughness of (n / 5) to this power. environment.glsl has the same figure.
#define ROUGHNESS_CURVE 1.35

// A zeroed one is empty.
typedef struct {
    HdrImage levels[ENVIRONMENT_LEVELS]; // as mirrored by GGX surfaces; each half the last
    HdrImage picture;                    // the original, if it is finer than level 0 and wanted
    // What a white matte surface shows, as a sum over 1, x, y, z, xy, yz, zx, xx - zz and 3 yy - 1
    // of its normal (Ramamoorthi and Hanrahan, 2001).
    vec3s harmonics[HARMONICS];
    Hash hash;
} Environment;

bool environment_load(Environment *environment, const char *path, bool keep_picture, Error *error);
void environment_destroy(Environment *environment);

// The two factors of the split sum (Karis, 2013): a GGX surface under even light shows F0 x + y of
// it. `table` has side x side items; N.V runs along a row, and roughness down the rows.
void environment_dfg_table(vec2s *table, int side);
