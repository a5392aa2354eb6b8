// Converts assimp's scene to the records of a reply (reply.h). This runs in the child process.
#pragma once

#include "base/hash_map.h"
#include "import/assimp/formats.h"
#include "import/assimp/library.h"
#include "import/assimp/reply.h"

typedef struct {
    const ImportFormat *format;
    const struct aiScene *scene;
    Buffer reply;
    HashMap materials, images; // map from each one already written to its index in the reply
} Import;

// Writes a part for each mesh of each node, and the materials that the parts use.
bool import_write_scene(Import *import, Error *error);

// Writes a mesh's faces, lines and points as up to three parts, transformed by `world`.
bool import_write_mesh(Import *import, const struct aiMesh *mesh, mat4s world, const char *name,
                       Error *error);

// Writes assimp's material `index`, unless it is already in the reply, and sets *number to its
// index in the reply. `colored` is true if the mesh has vertex colours. Returns false when memory
// runs out.
bool import_write_material(Import *import, unsigned index, bool colored, uint32_t *number);

// Returns the index of the UV set that the material's maps use.
unsigned import_uv_set(const struct aiMaterial *material);
