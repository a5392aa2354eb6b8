// --set KEY=VALUE: edits a scene's JSON before it is read, so the new value gets every check.
#pragma once

#include "scene/schema/record.h"

// Applies one assignment to `root`, an object of `table`, and notes it in `source`.
bool override_apply(json_object *root, const Table *table, const char *assignment, Source *source,
                    Error *error);
