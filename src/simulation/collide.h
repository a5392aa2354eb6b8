// Steps a simulation of frictionless balls in a box, under gravity.
//
// Free flight and impacts are solved exactly, in order of time (continuous collision detection), so
// no ball passes through another. Contacts that are too gentle to bounce are then resolved together
// as resting contacts, so that piles lie still.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double position[3], velocity[3];
    double radius; // The body's mass is the cube of its radius.

    // The body has rested against something, near `anchor`, for `rest_time` seconds.
    double anchor[3], rest_time;
    bool supported; // Whether it touched anything in the last step.
} Body;

// Set `low`, `high`, `gravity`, `restitution` and `step` (in seconds), and then call world_create.
typedef struct {
    double low[3], high[3]; // The walls, which may be infinitely far away.
    double gravity[3];
    double restitution, step;

    struct Contact *contacts; // Scratch space; nothing in it outlives a step.
    size_t contact_count;
} World;

// Allocates scratch space for up to `count` bodies. Returns false when memory runs out.
bool world_create(World *world, size_t count);
void world_destroy(World *world);

// Call this when bodies appear or vanish. It wakes all bodies, and separates those that overlap
// without changing their velocities.
void world_separate(World *world, Body *bodies, size_t count);

void world_step(World *world, Body *bodies, size_t count);
