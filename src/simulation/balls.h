// Where a scene's bouncing balls are at any moment.
#pragma once

#include "scene/scene.h"

typedef struct Balls Balls;

typedef struct {
    vec3s center;
    bool present;
} BallPosition;

// The scene must have balls, and must outlive the result. Returns NULL when memory runs out.
Balls *balls_create(const Scene *scene);
void balls_destroy(Balls *balls);

// Returns a position for each item of Scene.balls, or NULL on failure. The array is valid until the
// next call.
const BallPosition *balls_at(Balls *balls, double time, Error *error);
