// The limit on JSON text, applied to a file before it is read into memory.
#pragma once

#include "base/error.h"

// Passes whatever it cannot measure, for the reading to explain; and binary glTF, of which only a
// part is JSON.
bool json_size_check(const char *path, Error *error);
