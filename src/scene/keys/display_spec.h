// The scene keys for global rendering switches and debug views.
#pragma once

#include "asset/material/material.h"
#include "scene/schema/record.h"

typedef enum { DRAW_SOLID, DRAW_WIREFRAME, DRAW_POINTS } DrawMode;

typedef struct {
    Record record;
    DrawMode mode;
    float point_size;
    Shading shading; // valid only if given
    int flat, textures, normal_maps, shadows;
    int light_markers;
    float marker_size;
    const char *shadow_map;
} DisplaySpec;

extern const Table display_table;
