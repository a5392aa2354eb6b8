// Works around two bugs in assimp 5.2's PLY reader, each of which silently produces a wrong mesh.
#pragma once

#include "base/buffer.h"

// Repairs or rejects the contents of a PLY file. Other formats are left unchanged. An error message
// gives only the cause, and the caller adds the path.
bool import_prepare_ply(Buffer *contents, Error *error);
