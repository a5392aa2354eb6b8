// The scene keys for the output image.
#pragma once

#include "base/math/geometry.h"
#include "scene/schema/record.h"

typedef enum { ANTIALIAS_NONE, ANTIALIAS_FXAA, ANTIALIAS_MSAA, ANTIALIAS_SSAA } Antialias;
typedef enum { TONEMAP_NONE, TONEMAP_REINHARD, TONEMAP_ACES, TONEMAP_NEUTRAL } Tonemap;

typedef enum { NORMALS_IN_WORLD, NORMALS_IN_CAMERA } NormalSpace;

typedef struct {
    vec3s color; // linear
    // 1 if the colour was a name or "#rrggbb", in which case those bytes reach the file whatever
    // the gamma is; 0 if it was written as numbers; negative for "transparent".
    float notation;
} Background;

typedef struct {
    Record record;
    float strength, threshold, radius;
} BloomSpec;

typedef struct {
    Record record;
    int size[2];
    Background background;
    Antialias antialias;
    int ssaa_factor;
    int samples, bounces;
    int rays; // valid only if given
    float shutter;
    Tonemap tonemap;
    float exposure;
    float gamma; // 0 for the sRGB curve
    int bits;
    NormalSpace normal_space;
    const BloomSpec *bloom;
} ImageSpec;

extern const Table image_table;
extern const char *const normal_space_names[];
