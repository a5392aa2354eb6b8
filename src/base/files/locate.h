// Finds the files that a model refers to, even if the paths were written for another machine.
#pragma once

#include <stdbool.h>

// Looks for `name` relative to the folder that contains `file`. It first tries the name as written;
// then without quotes, with backslashes as slashes and in any letter case; then with leading
// folders removed one by one; and last, if the name is absolute, in subfolders. Sets *path to the
// result, which the caller frees, or to NULL if there is none. Returns false when memory runs out.
bool locate_file(const char *file, const char *name, char **path);

// A stricter locate_file for paths in a scene, which tolerates only backslashes and the wrong
// letter case. Returns the path that was found, or else `name` resolved relative to `file`. Returns
// NULL when memory runs out.
char *locate_scene_file(const char *file, const char *name);

// Returns the path where `name` was expected, for use in a message, or NULL when memory runs out.
char *locate_expected(const char *file, const char *name);
