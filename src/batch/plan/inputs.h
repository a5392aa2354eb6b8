// Expands the command line's files and folders, and --list, into a list of scenes and models.
#pragma once

#include "base/strings.h"

typedef struct {
    char *path;
    // The value of {name}: the file name without its extension. For a file found by searching a
    // folder, it includes the subfolders below that folder.
    char *name;
    char *problem; // The error message if `path` is a folder that gave no inputs, or NULL.
    bool found;    // It comes from searching a folder, and was not named by the user.
} Input;

// A zero-initialised list is empty.
typedef ARRAY(Input) Inputs;

// Returns whether a file found in a folder is a scene, rather than camera poses or an output.
bool input_is_scene(const char *name);

// Removes the JSON that is plainly no scene from `files`, which are relative to `folder`. Adds the
// paths of those files to `skipped`, which may be NULL.
bool inputs_drop_other_json(const char *folder, Strings *files, Strings *skipped, Error *error);

// Appends the inputs named by `operands` and `list`. `list` is a file of further paths, "-" for
// standard input, or NULL. `skipped` is as for inputs_drop_other_json.
bool inputs_collect(Inputs *inputs, const Strings *operands, const char *list, Strings *skipped,
                    Error *error);
void inputs_destroy(Inputs *inputs);
