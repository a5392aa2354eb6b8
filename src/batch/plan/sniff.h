// Tells scenes, including those with mistakes, from the other JSON that lies among models.
#pragma once

#include <stdbool.h>

// Only this many bytes at the start of a file are read.
enum { SNIFF_SIZE = 64 << 10 };

// Returns false only if the file is plainly no scene. One that cannot be read may be a scene, so
// that loading it reports the cause.
bool sniff_may_be_scene(const char *path);

// The same for text. `is_whole` is false if it is only the start of a file.
bool sniff_text_may_be_scene(const char *text, bool is_whole);
