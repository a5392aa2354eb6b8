// Lets scene keys have any letter case, by rewriting them in their canonical case before the scene
// is read.
#pragma once

#include "scene/schema/record.h"

// Rewrites the keys under `root`, which `table` describes, in the case that the tables use. Names
// that the user chose are left unchanged. It is an error for one key to appear in two spellings.
bool key_case_normalize(json_object *root, const Table *table, const Source *source, Error *error);
