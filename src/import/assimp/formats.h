// The formats that are left to assimp, and what it does not tell about each.
#pragma once

#include "base/error.h"

typedef struct {
    const char *extension;
    bool z_up;           // by the format's definition, and assimp leaves it so
    bool srgb_materials; // their colours; otherwise linear
    bool faceted;        // every face is flat
} ImportFormat;

// By the extension; NULL if there is none such.
const ImportFormat *import_format_of(const char *path);

// Appends ", .ply, .stl" and so on.
void import_format_list(Error *error);
