// String operations on paths. Nothing here accesses the disk. Functions that return `char *` return
// a string that the caller frees, or NULL when memory runs out.
#pragma once

#include <stdbool.h>

// Returns the file name, which is the part after the last slash.
const char *path_name(const char *path);

// Returns the extension with its dot. If there is none, returns the "" at the end of `path`.
const char *path_extension(const char *path);

// Compares without regard to letter case; `extension` includes the dot.
bool path_has_extension(const char *path, const char *extension);

// path_is_jpeg accepts the extensions .jpg and .jpeg. path_is_picture also accepts .png.
bool path_is_jpeg(const char *path);
bool path_is_picture(const char *path);

// Returns the file name without its extension.
char *path_stem(const char *path);

// Resolves `name` relative to the folder that contains `file`. An absolute name is unchanged.
char *path_beside(const char *file, const char *name);

char *path_join(const char *folder, const char *name);
