// Where on the ground a wandering camera may be: a grid of the footprints of all that stands
// between its knees and its head, grown by its clearance.
#pragma once

#include "scene/ground.h"
#include "scene/scene.h"

typedef struct {
    double low[2], high[2]; // the bounds
    double origin[2], cell; // the grid reaches beyond them by the clearance
    long side[2];
    uint8_t *blocked;
} Obstacles;

// For the scene's wandering camera. Moving objects block all that they cover during the animation.
bool obstacles_create(Obstacles *obstacles, const Scene *scene, Error *error);
void obstacles_destroy(Obstacles *obstacles);

// If so, all within half a cell of the place keeps the clearance.
bool obstacles_allow(const Obstacles *obstacles, const double at[2]);

// How far one can go in a direction, in radians from the first axis to the second, up to `most`.
double obstacles_free_run(const Obstacles *obstacles, const double from[2], double heading,
                          double most);

// The allowed place nearest to `at`; false if there is none.
bool obstacles_nearest_allowed(const Obstacles *obstacles, const double at[2], double found[2]);
