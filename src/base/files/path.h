// File names as text; nothing here touches the disk. Returned `char *` are the caller's to free,
// and NULL when memory runs out.
#pragma once

#include <stdbool.h>

// What follows the last slash.
const char *path_name(const char *path);

// The name's last dot and what follows, or "" (at the end of `path`) when there is none.
const char *path_extension(const char *path);

// Compares without regard to letter case; `extension` includes the dot.
bool path_has_extension(const char *path, const char *extension);

// Whether it ends in .jpg or .jpeg; and in one of those or .png.
bool path_is_jpeg(const char *path);
bool path_is_picture(const char *path);

// The name without its extension.
char *path_stem(const char *path);

// `name` as seen from the folder that holds `file`. An absolute name stays as it is.
char *path_beside(const char *file, const char *name);

char *path_join(const char *folder, const char *name);
