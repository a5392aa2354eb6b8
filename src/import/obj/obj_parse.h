// Parses and validates the statements of an OBJ file.
#pragma once

#include "import/obj/obj_file.h"

// The caller destroys `obj`, even after a failure.
bool obj_parse(ObjFile *obj, const char *path, Warnings *warnings, Error *error);
void obj_file_destroy(ObjFile *obj);
