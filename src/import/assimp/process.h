// Runs an import in a process of its own, under limits on memory and time.
#pragma once

#include "base/buffer.h"
#include "import/assimp/program.h"

// The program's first argument in that process. The rest are for import_child_run. Replies are
// raw structs, so this names the version, and a program of another version refuses it.
#define IMPORT_COMMAND "--import-child-" GNOMON_VERSION

// Fills an empty buffer, which the caller frees even after a failure, with the records of
// reply.h. They are not yet checked. Errors give the cause only.
bool import_process_run(const char *path, Buffer *records, Error *error);
