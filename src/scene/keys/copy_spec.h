// The two ways to ask for copies of an object.
#pragma once

#include "base/math/geometry.h"
#include "scene/schema/record.h"

// In a whole scene, with all copies counted. A piece is a shape, or one part of a model.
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
    vec2s scale, tint; // least and most
    float turn, tilt;
} ScatterSpec;

extern const Table repeat_table, scatter_table;
