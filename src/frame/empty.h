// Explains pictures that show nothing.
#pragma once

#include "frame/frame.h"

// Returns the reason why the picture shows nothing, if the frame makes that obvious, and otherwise
// NULL.
const char *frame_empty_reason(const Frame *frame);
