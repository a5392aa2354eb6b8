// Most of the time that llvmpipe takes to start goes on relocating LLVM, which faults in the
// library's data one page at a time. Another thread can take those faults at once. It changes speed
// only.
#pragma once

#include "base/threads.h"

#include <stdatomic.h>

typedef struct {
    Task task;
    atomic_bool over;
} Warmer;

// Call these round the loading of a driver. `warmer` must stay in place between them.
void warmer_start(Warmer *warmer);
void warmer_stop(Warmer *warmer);
