// From assimp's scene to the records of a reply. This runs in the child process.
#pragma once

#include "base/hash_map.h"
#include "import/assimp/formats.h"
#include "import/assimp/library.h"
#include "import/assimp/reply.h"

typedef struct {
    const ImportFormat *format;
    const struct aiScene *scene;
    Buffer reply;
    HashMap materials, pictures; // those sent so far, to their numbers
} Import;

// Sends a part for each mesh of each node, and the materials that they use.
bool import_put_scene(Import *import, Error *error);

// Sends the faces, the lines and the points of a mesh, as a part each, moved by `world`.
bool import_put_mesh(Import *import, const struct aiMesh *mesh, mat4s world, const char *name,
                     Error *error);

// Sends a material, unless that was done before, and gives its number. `colored` tells that it is
// for vertices with colours. False when memory runs out.
bool import_put_material(Import *import, unsigned index, bool colored, uint32_t *number);

// Which of a mesh's sets of UVs a material's maps use.
unsigned import_uv_set(const struct aiMaterial *material);
