// The child-process side of process.h: the only process that loads assimp.
#pragma once

#include "base/error.h"

// Takes the arguments after IMPORT_COMMAND: a file, a limit in bytes, the parent's process id and,
// under --confine, the folder. Limits this process, and writes a reply (reply.h).
Status import_child_run(int count, char **arguments);
