// assimp 5.2 fails when it is asked for all of an FBX file's materials, because it then takes the
// Objects element for an object, and finds no id, name and class. This works around that.
#pragma once

#include "import/assimp/rig/fbx_syntax.h"

// Fills an empty buffer with a copy of the file in which Objects has those three values. `root` is
// the parsed file. Returns false if it has no plain Objects element, or memory runs out.
bool fbx_patch_objects(const Buffer *file, const FbxElement *root, Buffer *copy);
