// Finds the program that runs imports in a child process: the gnomon command.
#pragma once

#include <limits.h>

// The command names itself. Call this before any thread starts; the text must last.
void import_set_program(const char *path);

// Otherwise it is $GNOMON_PROGRAM, or else the command that was installed with the shared library,
// or else plain "gnomon", to be searched for in $PATH. The result may point into `buffer`.
const char *import_find_program(char buffer[PATH_MAX]);
