// Runs an import in a process of its own, under limits on memory and time.
#pragma once

#include "base/buffer.h"

// The program's first argument in that process. The rest are for import_child_run.
#define IMPORT_COMMAND "--import-child"

// Names the program that answers to IMPORT_COMMAND. Call it before any thread starts; the text must
// last.
void import_set_program(const char *path);

// Fills an empty buffer, which the caller frees even after a failure, with the records of
// reply.h. They are not yet checked. Errors give the cause only.
bool import_process_run(const char *path, Buffer *records, Error *error);
