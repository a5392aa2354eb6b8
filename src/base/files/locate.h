// Finds the files that a model names, as its author's machine would have.
#pragma once

#include <stdbool.h>

// Looks for `name` from the folder that holds `file`: as written; then without quotes, with
// backslashes as slashes and in any letter case; then without its leading folders; and, if it is
// absolute, in the folders below. *path is what was found, for the caller to free, or else NULL.
// False when memory runs out.
bool locate_file(const char *file, const char *name, char **path);

// For a name in a scene, where only backslashes and letter case are forgiven: what is found, or
// else `name` beside `file`. NULL when memory runs out.
char *locate_scene_file(const char *file, const char *name);

// Where `name` was expected, for a message. NULL when memory runs out.
char *locate_expected(const char *file, const char *name);
