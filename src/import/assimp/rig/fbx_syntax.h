// Parses binary and ASCII FBX 7 into a tree of elements. Arrays are decoded only on request.
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

#include <stdint.h>

enum { FBX_MAX_DEPTH = 64 };

typedef struct {
    const char *text; // "" unless it is a string
    int64_t integer;
    double number;
    // An array, which still lies in the file. Its type is a binary file's letter, or 'a' for ASCII.
    char array_type;
    bool deflated;
    const char *data;
    size_t size, count;
} FbxValue;

typedef struct FbxElement {
    const char *name;
    const FbxValue *values;
    size_t value_count;
    struct FbxElement *child, *next;
    size_t name_offset; // in the file
} FbxElement;

typedef struct {
    const double *items;
    size_t count;
} FbxArray;

// Returns a version such as 7400, or 0 if the file states none.
int fbx_version(const Buffer *file);

bool fbx_is_binary(const Buffer *file);

// Makes the file's top elements the children of `root`. The file must outlive them.
bool fbx_parse(const Buffer *file, Arena *arena, FbxElement *root, Error *error);

// These accept NULL for the element. A missing value is 0 and "".
const FbxElement *fbx_child(const FbxElement *element, const char *name);
const FbxValue *fbx_value(const FbxElement *element, size_t index);

// Decodes the array in the child `name`, which is empty if it is missing or corrupt. Returns false
// when memory runs out.
bool fbx_array(const FbxElement *element, const char *name, Arena *arena, FbxArray *array);
