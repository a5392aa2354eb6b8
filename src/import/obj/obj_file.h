// The contents of an OBJ file. A zeroed ObjFile is empty.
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

// The lines or the points that share a name and a material.
typedef struct {
    ObjPart part;
    Primitive primitive;
    ARRAY(Corner) corners; // two for each line, or one for each point; never empty
} ObjLoosePart;

// It has at least one part or loose part, and all its indices are in range.
typedef struct {
    FaceSet set;
    vec3s origin;         // has been subtracted from the positions; see Model.origin
    ARRAY(ObjPart) parts; // each part has at least one face
    ARRAY(ObjLoosePart) loose_parts;
    ARRAY(ObjReference) libraries; // the rest of each mtllib line
    Names names;                   // owns the strings
} ObjFile;
