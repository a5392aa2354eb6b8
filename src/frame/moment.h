// The moment of a scene that a frame shows.
#pragma once

#include "gnomon.h"

typedef gnomon_moment Moment;

static inline Moment moment_at(double time) {
    return (Moment){.time = time};
}
