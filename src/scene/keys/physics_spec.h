// A box of bouncing balls, as a scene describes it.
#pragma once

#include "base/math/geometry.h"
#include "scene/schema/record.h"

enum { MAX_BALLS = 1000 };

// The step of a simulation that names none; a float would drift from the frames.
#define DEFAULT_STEP (1.0 / 60)

typedef struct {
    Record record;
    Bounds box;
    int lid;
    float gravity, restitution;
    float step; // counts only if given
} PhysicsSpec;

typedef struct {
    Record record;
    vec3s velocity;
    float from, until; // `until` counts only if given
} BounceSpec;

extern const Table physics_table, bounce_table;

static inline double physics_step(const PhysicsSpec *physics) {
    return GIVEN(physics, step) ? physics->step : DEFAULT_STEP;
}

// Where the walls stand. With no lid, the side that faces most nearly `up` is infinitely far.
Bounds physics_walls(const PhysicsSpec *physics, vec3s up);
