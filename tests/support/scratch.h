// A temporary folder for each test program.
#pragma once

#include <stddef.h>

// The cmocka group setup creates the folder and changes into it. The teardown leaves the folder and
// removes it.
int scratch_enter(void **state);
int scratch_leave(void **state);

// These functions write a file, creating its parent folders. They fail the test on an error.
void write_text(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t size);

// Returns the absolute path of a file in the project. The result is valid until the next call.
const char *project_path(const char *path);
