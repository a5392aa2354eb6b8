// Where a model's nodes are at one moment of its animations.
#pragma once

#include "model/hierarchy.h"

typedef struct {
    const Hierarchy *hierarchy;
    mat4s *worlds;  // from each node's space to the model's
    float *weights; // as Hierarchy.weights
    Trs *moved;     // by node; only where `is_moved`
    bool *is_moved;
} Posture;

// It lasts as long as the arena. False when memory runs out.
bool posture_create(Posture *posture, const Hierarchy *hierarchy, Arena *arena);

// Plays the clips whose flags are raised; where two move the same thing, the later wins.
void posture_set(Posture *posture, const bool *playing, double time);
