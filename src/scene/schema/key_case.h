// Keys in any letter case: respells a scene's JSON, so that all that reads it sees one spelling.
#pragma once

#include "scene/schema/record.h"

// Gives the keys under `root`, an object of `table`, the case that the tables have. Names that the
// user chose stay as they are. Two spellings of one key are refused.
bool key_case_normalize(json_object *root, const Table *table, const Source *source, Error *error);
