// Facts about a mesh that let a pass skip triangles which cannot show. They change no pixel.
#pragma once

#include "base/arena.h"
#include "model/mesh.h"

enum { CLUSTER_TRIANGLES = 256 };

// Sets `clusters` and `is_solid` of a finished mesh, once. False when memory runs out.
bool mesh_survey(Mesh *mesh, Arena *arena);
