// Settings for malloc that suit a short, memory-hungry process.
#pragma once

#include <stdatomic.h>
#include <stddef.h>

// Call it first thing in main. It changes speed only.
void heap_tune(void);

// For a thread with time on its hands: takes the page faults of the next `size` bytes to be
// allocated, or of as many as it can before `stop` is set.
void heap_prepare(size_t size, const atomic_bool *stop);
