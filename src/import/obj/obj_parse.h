// The statements of an OBJ file, checked. A zeroed ObjFile is empty.
#pragma once

#include "asset/mesh/faces.h"
#include "base/names.h"

// A name that the file gives, and where.
typedef struct {
    const char *name;
    size_t line;
} ObjMention;

typedef struct {
    const char *name;
    ObjMention material; // "" for none
} ObjPart;

typedef struct {
    FaceSet set;                 // has a face, and all its indices are in range
    ARRAY(ObjPart) parts;        // each has a face
    ARRAY(ObjMention) libraries; // all that follows each mtllib
    Names names;                 // owns the strings
} ObjFile;

// The caller destroys `obj`, after a failure too.
bool obj_parse(ObjFile *obj, const char *path, Warnings *warnings, Error *error);
void obj_file_destroy(ObjFile *obj);
