// Builds the rig of a Collada file.
#pragma once

#include "import/assimp/rig/rig.h"

// Whether the XML has anything that refers to nodes by their ids. `text` is "" for a zipped file.
bool collada_needs_ids(const char *text);

// assimp links bones and animations to nodes by name, but only ids are sure to exist and be unique.
// So `named` is the file imported with its names, and `by_id` is the same file imported with its
// ids, or else `named` again. Returns false when memory runs out.
bool collada_build_rig(Rig *rig, const struct aiScene *named, const struct aiScene *by_id,
                       const char *text);
