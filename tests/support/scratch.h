// A temporary folder for each test program.
#pragma once

#include <stddef.h>

// cmocka group setup and teardown: make the folder and work in it; leave it and remove it.
int scratch_enter(void **state);
int scratch_leave(void **state);

// Write a file, and the folders that lead to it, or fail the test.
void write_text(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t size);

// The absolute name of a file in the project. It lasts until the next call.
const char *project_path(const char *path);
