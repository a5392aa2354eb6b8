// LDR FLIP for one square tile, at 67 pixels per degree. It follows Andersson, Nilsson,
// Akenine-Moller, Oskarsson, Astrom and Fairchild, "FLIP: A Difference Evaluator for Alternating
// Images" (2020).
#pragma once

#include <stdint.h>

enum {
    FLIP_TILE = 64,
    FLIP_RADIUS = 10, // the widest filter's radius: three standard deviations, rounded up
    FLIP_PATCH_SIDE = FLIP_TILE + 2 * FLIP_RADIUS,
};

// Half of a symmetric or antisymmetric 1D kernel, from the centre outwards.
typedef struct {
    float weights[FLIP_RADIUS + 1];
    int radius;
    float mirror; // the factor for the other half: 1 or -1
} FlipKernel;

// The tables and kernels that do not depend on the pictures.
typedef struct {
    float linear[256];                // the linear value of each sRGB byte
    float to_xyz[3][3], to_rgb[3][3]; // with white at (1, 1, 1) in both
    FlipKernel luminance, red_green, blue_yellow[2];
    float blue_yellow_weights[2];
    FlipKernel smooth, edge, point;
    float largest_distance;
} FlipModel;

void flip_model_init(FlipModel *model);

// The RGBA pixels of a tile, with a border of FLIP_RADIUS pixels for the filters.
typedef struct {
    uint8_t pixels[FLIP_PATCH_SIDE][FLIP_PATCH_SIDE][4];
} FlipPatch;

// The perceived colours, edges and points of one picture's tile.
typedef struct {
    float lab[3][FLIP_TILE * FLIP_TILE]; // with Hunt's adjustment
    float edges[FLIP_TILE * FLIP_TILE], points[FLIP_TILE * FLIP_TILE];
} FlipPercept;

// One thread's working memory. The caller fills `patches` and reads `errors`.
typedef struct {
    FlipPatch patches[2];
    float errors[FLIP_TILE * FLIP_TILE]; // from 0 to 1
    float opponents[3][FLIP_PATCH_SIDE * FLIP_PATCH_SIDE];
    float horizontal[FLIP_PATCH_SIDE * FLIP_TILE];
    float filtered[4][FLIP_TILE * FLIP_TILE];
    FlipPercept percepts[2];
} FlipTile;

// Fills tile->errors. FLIP has no notion of alpha, and a single backdrop would hide alpha changes
// in pixels of the backdrop's colour. The patches are therefore composited over both black and
// white, in sRGB as image viewers do, and the larger error is kept.
void flip_tile_measure(const FlipModel *model, FlipTile *tile);
