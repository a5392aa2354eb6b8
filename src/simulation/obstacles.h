// An occupancy grid of the ground, which says where a wandering camera may be. It holds the
// footprint of all geometry between the camera's knee and head heights, dilated by the camera's
// clearance.
#pragma once

#include "scene/ground.h"
#include "scene/scene.h"

typedef struct {
    double low[2], high[2];      // The area that the camera must stay in.
    double origin[2], cell_size; // The grid extends beyond that area by the clearance.
    long cell_count[2];
    uint8_t *blocked;
} Obstacles;

// Builds the grid for the scene's wandering camera. A moving object blocks every cell that it
// covers at any time during the animation.
bool obstacles_create(Obstacles *obstacles, const Scene *scene, Error *error);
void obstacles_destroy(Obstacles *obstacles);

// Whether the camera may stand at a point. If it may, every point within half a cell also has the
// required clearance.
bool obstacles_is_free(const Obstacles *obstacles, const double at[2]);

// Returns how far the camera can walk in a straight line, up to `max_distance`. `heading` is in
// radians, from the ground's first axis towards its second.
double obstacles_free_distance(const Obstacles *obstacles, const double from[2], double heading,
                               double max_distance);

// Finds the free point that is nearest to `at`. Returns false if no point is free.
bool obstacles_nearest_free(const Obstacles *obstacles, const double at[2], double found[2]);
