// One step of balls in a box under gravity, without friction.
//
// Flight and impacts are solved exactly, in the order in which they happen, so no ball passes
// through another. Contacts too gentle to bounce are then settled together, so that piles lie
// still.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double position[3], velocity[3];
    double radius; // its mass is the cube of this

    // It has lain against something near `anchor` for `calm` seconds.
    double anchor[3], calm;
    bool supported; // in the last step
} Body;

// Set the first five members, and call world_create.
typedef struct {
    double low[3], high[3]; // the walls, which may be infinitely far
    double gravity[3];
    double restitution, step;

    struct Contact *contacts; // room to work in; nothing in it outlives a step
    size_t contact_count;
} World;

// For up to `count` bodies. False when memory runs out.
bool world_create(World *world, size_t count);
void world_destroy(World *world);

// For when bodies come or go: wakes all, and parts those that overlap without speeding them up.
void world_separate(World *world, Body *bodies, size_t count);

void world_step(World *world, Body *bodies, size_t count);
