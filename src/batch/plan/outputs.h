// The files that one frame can become.
#pragma once

#include "base/error.h"

typedef enum {
    OUTPUT_COLOR,
    OUTPUT_DEPTH,
    OUTPUT_NORMAL,
    OUTPUT_ID,
    OUTPUT_NAMES, // of the ids; it comes with them
    OUTPUT_COUNT,
} OutputKind;

// A set, with bit n for layer n.
typedef unsigned OutputSet;

static inline bool outputs_have(OutputSet outputs, OutputKind kind) {
    return outputs >> kind & 1U;
}

// Reads a list such as "color,depth".
bool outputs_parse(const char *list, OutputSet *outputs, Error *error);

// The layer's file beside a picture: a.depth.npy for a.png. The caller frees it; NULL when memory
// runs out.
char *output_path(OutputKind kind, const char *picture);
