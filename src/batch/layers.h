// The files that one frame can become.
#pragma once

#include "base/error.h"

typedef enum {
    LAYER_COLOR,
    LAYER_DEPTH,
    LAYER_NORMAL,
    LAYER_ID,
    LAYER_NAMES, // of the ids; it comes with them
    LAYER_COUNT,
} Layer;

// A set, with bit n for layer n.
typedef unsigned Layers;

static inline bool layers_have(Layers layers, Layer layer) {
    return layers >> layer & 1U;
}

// Reads a list such as "color,depth".
bool layers_parse(const char *list, Layers *layers, Error *error);

// The layer's file beside a picture: a.depth.npy for a.png. The caller frees it; NULL when memory
// runs out.
char *layer_path(Layer layer, const char *picture);
