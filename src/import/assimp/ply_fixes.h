// Makes up for two faults of assimp 5.2's PLY reader, each of which would give a wrong mesh
// quietly.
#pragma once

#include "base/buffer.h"

// Mends or refuses a file's contents, and leaves those of other formats alone. Errors give the
// cause only.
bool import_prepare_ply(Buffer *contents, Error *error);
