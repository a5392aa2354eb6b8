// LDR FLIP for one square of pixels, at 67 pixels per degree. After Andersson, Nilsson,
// Akenine-Moller, Oskarsson, Astrom and Fairchild, "FLIP: A Difference Evaluator for Alternating
// Images" (2020).
#pragma once

#include <stdint.h>

enum {
    FLIP_TILE = 64,
    FLIP_REACH = 10, // of the widest filter: three of its standard deviations, rounded up
    FLIP_SPAN = FLIP_TILE + 2 * FLIP_REACH,
};

// Half a kernel, from the middle outwards.
typedef struct {
    float weights[FLIP_REACH + 1];
    int radius;
    float mirror; // what the other half is multiplied by: 1 or -1
} FlipKernel;

// All that does not depend on the pictures.
typedef struct {
    float linear[256];                // by sRGB byte
    float to_xyz[3][3], to_rgb[3][3]; // with white at (1, 1, 1) in both
    FlipKernel luminance, red_green, blue_yellow[2];
    float blue_yellow_shares[2];
    FlipKernel smooth, edge, point;
    float largest_distance;
} FlipModel;

void flip_model_init(FlipModel *model);

// The RGBA pixels of a tile and all that its filters reach.
typedef struct {
    uint8_t pixels[FLIP_SPAN][FLIP_SPAN][4];
} FlipPatch;

// What the eye makes of a tile.
typedef struct {
    float lab[3][FLIP_TILE * FLIP_TILE]; // with Hunt's adjustment
    float edges[FLIP_TILE * FLIP_TILE], points[FLIP_TILE * FLIP_TILE];
} FlipPercept;

// One thread's memory. The caller fills `patches` and reads `errors`.
typedef struct {
    FlipPatch patches[2];
    float errors[FLIP_TILE * FLIP_TILE]; // from 0 to 1
    float opponents[3][FLIP_SPAN * FLIP_SPAN];
    float across[FLIP_SPAN * FLIP_TILE];
    float filtered[4][FLIP_TILE * FLIP_TILE];
    FlipPercept percepts[2];
} FlipTile;

// FLIP knows no alpha, and any one backdrop hides a change in the alpha of its own colour. So the
// patches are laid over black and over white, in sRGB as viewers do, and the larger error counts.
void flip_tile_measure(const FlipModel *model, FlipTile *tile);
