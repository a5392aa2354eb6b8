// The scene keys for balls that bounce in a box.
#pragma once

#include "base/math/geometry.h"
#include "scene/schema/record.h"

enum { MAX_BALLS = 1000 };

// The default time step in seconds. It is a double, because a float would drift from the frame
// times.
#define DEFAULT_STEP (1.0 / 60)

typedef struct {
    Record record;
    Bounds box;
    int lid;
    float gravity, restitution;
    float step; // valid only if given
} PhysicsSpec;

typedef struct {
    Record record;
    vec3s velocity;
    float from, until; // `until` is valid only if given
} BounceSpec;

extern const Table physics_table, bounce_table;

static inline double physics_step(const PhysicsSpec *physics) {
    return GIVEN(physics, step) ? physics->step : DEFAULT_STEP;
}

// Returns the box that confines the balls. Without a lid, the side that faces most nearly `up` is
// at infinity.
Bounds physics_walls(const PhysicsSpec *physics, vec3s up);
