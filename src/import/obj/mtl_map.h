// The options and file name that follow a map statement in an MTL file.
#pragma once

#include "asset/material/material.h"
#include "base/arena.h"
#include "import/cursor.h"

typedef struct {
    const char *name; // the file name as written, or "" if there is none
    size_t line;
    Sampling sampling;
    TextureChannel channel;
    float base, gain;
    float strength; // the bump multiplier, from -bm
} MtlMap;

// Reads the rest of the statement. The name is allocated in `arena`.
bool mtl_map_parse(MtlMap *map, Cursor *cursor, Arena *arena, Error *error);
