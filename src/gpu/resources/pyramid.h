// A texture with mipmaps, each of which can be drawn into.
#pragma once

#include "gpu/resources/target.h"

// A zeroed one is empty.
typedef struct {
    Target base; // Its colour texture has all the levels.
    int level_count;
} Pyramid;

// Binds level 0 as target_bind does.
bool pyramid_bind(Pyramid *pyramid, TargetFormat format, const char *purpose, Error *error);

// Binds a later level to be drawn into, and only the level before it to `unit`.
void pyramid_bind_level(const Pyramid *pyramid, int level, GLuint unit);

// Binds all levels to `unit`, for trilinear filtering.
void pyramid_sample(const Pyramid *pyramid, GLuint unit);

void pyramid_destroy(Pyramid *pyramid);
