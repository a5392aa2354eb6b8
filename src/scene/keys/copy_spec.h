// The scene keys "repeat" and "scatter", which make copies of an object.
#pragma once

#include "base/math/geometry.h"
#include "scene/schema/record.h"

// Limits for a whole scene, including all copies. A drawable is a shape or one part of a model.
enum { MAX_NODES = 2000000, MAX_DRAWABLES = 4000000 };

typedef struct {
    Record record;
    int count;
    vec3s step, turn;
} RepeatSpec;

typedef struct {
    Record record;
    int count, seed;
    vec2s area;
    RECORDS(vec4s) avoid;
    float spacing;
    vec2s scale, tint; // each is a minimum and a maximum
    float turn, tilt;
} ScatterSpec;

extern const Table repeat_table, scatter_table;
