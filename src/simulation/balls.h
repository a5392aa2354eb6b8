// Where a scene's bouncing balls are at any moment.
#pragma once

#include "scene/scene.h"

typedef struct Balls Balls;

typedef struct {
    vec3s center;
    bool present;
} BallPlace;

// For a scene that has balls, and outlives the result. NULL when memory runs out.
Balls *balls_create(const Scene *scene);
void balls_destroy(Balls *balls);

// One for each of Scene.balls, until the next call. NULL on failure.
const BallPlace *balls_at(Balls *balls, double time, Error *error);
