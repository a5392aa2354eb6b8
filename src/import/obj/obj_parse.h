// Parses and validates the statements of an OBJ file. A zeroed ObjFile is empty.
#pragma once

#include "asset/mesh/faces.h"
#include "base/names.h"

// The name of a material or library, and the line on which it appears.
typedef struct {
    const char *name;
    size_t line;
} ObjReference;

typedef struct {
    const char *name;
    ObjReference material; // its name is "" if the part has no material
} ObjPart;

typedef struct {
    FaceSet set;                   // has at least one face, and all its indices are in range
    ARRAY(ObjPart) parts;          // each part has at least one face
    ARRAY(ObjReference) libraries; // the rest of each mtllib line
    Names names;                   // owns the strings
} ObjFile;

// The caller destroys `obj`, even after a failure.
bool obj_parse(ObjFile *obj, const char *path, Warnings *warnings, Error *error);
void obj_file_destroy(ObjFile *obj);
