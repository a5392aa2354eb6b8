// The formats that are imported through assimp, with the conventions that assimp does not report.
#pragma once

#include "base/error.h"

// Where the hierarchy, skins, animations and cameras come from, if they are read at all.
typedef enum { RIG_NONE, RIG_FBX, RIG_COLLADA } RigKind;

typedef struct {
    const char *extension;
    bool z_up;           // the format is Z-up, and assimp does not convert it
    bool srgb_materials; // material colours are sRGB rather than linear
    RigKind rig;
} ImportFormat;

// Looks up a format by the path's extension. Returns NULL if the extension is unknown.
const ImportFormat *import_format_of(const char *path);

// Appends the extensions to the error's message, as ", .3ds, .amf" and so on.
void import_format_list(Error *error);
