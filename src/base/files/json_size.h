// Checks the size limit on JSON text before a file is read into memory.
#pragma once

#include "base/error.h"

// Succeeds if the size cannot be found, so that the read reports the real error. Binary glTF always
// passes, because only part of it is JSON.
bool json_size_check(const char *path, Error *error);
