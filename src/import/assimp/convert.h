// Converts assimp's scene to the records of a reply (reply.h). This runs in the child process.
#pragma once

#include "base/hash_map.h"
#include "import/assimp/formats.h"
#include "import/assimp/library.h"
#include "import/assimp/reply.h"
#include "import/assimp/rig/rig.h"

typedef struct {
    const ImportFormat *format;
    const struct aiScene *scene;
    Buffer reply;
    HashMap materials, images; // map from each one already written to its index in the reply
} Import;

// Reads a file, and writes its parts, their materials and, for some formats, its hierarchy. The
// caller frees what `import` holds. An error message gives only the cause.
bool import_convert_file(Import *import, const char *path, Error *error);

// Writes the rig's parts, with the nodes that place them, and its clips and cameras.
bool import_write_hierarchy(Import *import, const Rig *rig, Error *error);

// Writes a mesh's faces, lines and points as up to three parts, transformed by `world`. Each is
// placed on the reply's node `node`, unless that is NO_ITEM.
bool import_write_mesh(Import *import, const MeshUse *use, mat4s world, size_t node, Error *error);

// Writes the placement of the last part. `sources` holds, for each of the part's vertices, its
// index in assimp's mesh; it is needed only if the use has a deformation.
bool import_write_placement(Import *import, const MeshUse *use, mat4s world, size_t node,
                            const Mesh *mesh, const uint32_t *sources);

// Returns a hash of a vertex's joints, weights and morph offsets, or 0 if it has none.
Hash import_hash_deformation(const MeshUse *use, unsigned vertex);

// Returns the matrix that transforms normals, which exists even if `world` is singular.
mat3s import_normal_matrix(mat4s world);

// Writes assimp's material `index`, unless it is already in the reply, and sets *number to its
// index in the reply. `colored` is true if the mesh has vertex colours. Returns false when memory
// runs out.
bool import_write_material(Import *import, unsigned index, bool colored, uint32_t *number);

// Returns the index of the UV set that the material's maps use.
unsigned import_uv_set(const struct aiMaterial *material);
