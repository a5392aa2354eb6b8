// Explains pictures that show nothing.
#pragma once

#include "frame/frame.h"

// Returns the reason why the picture shows nothing, or NULL if it may show something.
const char *frame_empty_reason(const Frame *frame);
