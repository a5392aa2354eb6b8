// The scenes and models that operands, folders and a list come to.
#pragma once

#include "base/strings.h"

typedef struct {
    char *path;
    char *name;    // for {name}: no extension, and only the folders below one that was given
    char *problem; // or NULL; why this folder gave no inputs
} Input;

// A zeroed one is empty.
typedef ARRAY(Input) Inputs;

// Whether a file found in a folder is a scene, rather than camera poses or an output.
bool input_is_scene(const char *name);

// `list` is a file of further paths, "-" or NULL.
bool inputs_gather(Inputs *inputs, const Strings *operands, const char *list, Error *error);
void inputs_destroy(Inputs *inputs);
