// Explains pictures that show nothing.
#pragma once

#include "frame/frame.h"

// Why the picture shows nothing, if that is plain from the frame; otherwise NULL.
const char *frame_empty_reason(const Frame *frame);
