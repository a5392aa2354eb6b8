// The scene keys for fog.
#pragma once

#include "base/math/geometry.h"
#include "scene/schema/record.h"

typedef enum { FOG_LINEAR, FOG_EXPONENTIAL, FOG_SQUARED } FogMode;

typedef struct {
    Record record;
    int enabled;
    FogMode mode;
    vec3s color;
    float density, start, end, power, floor;
} FogSpec;

extern const Table fog_table;
