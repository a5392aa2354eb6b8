// assimp's C API, loaded when it is first needed: linking it would slow the start of every run.
#pragma once

#include "base/buffer.h"

#include <assimp/cimport.h>
#include <assimp/scene.h>

#define ASSIMP_FUNCTIONS(X)                                                                        \
    X(CreatePropertyStore)                                                                         \
    X(SetImportPropertyInteger)                                                                    \
    X(ReleasePropertyStore)                                                                        \
    X(ImportFileExWithProperties)                                                                  \
    X(GetErrorString)                                                                              \
    X(ReleaseImport)                                                                               \
    X(GetMaterialFloatArray)                                                                       \
    X(GetMaterialIntegerArray)                                                                     \
    X(GetMaterialString)

typedef struct {
#define ASSIMP_MEMBER(name) __typeof__(ai##name) *(name);
    ASSIMP_FUNCTIONS(ASSIMP_MEMBER)
} Assimp;

// The function pointers, which assimp_read fills in.
extern Assimp assimp;

typedef struct {
    bool fbx_without_pivots; // one node for each of the file's, whose transform is not to be used
    bool fbx_all_materials;  // also those that no mesh has
    bool collada_ids;        // name nodes and meshes by their ids
} ReadOptions;

// Imports a file whose contents have been read. The caller frees *scene with assimp.ReleaseImport.
// All file access goes through base/files/file.h. An error message gives only the cause, and the
// caller adds the path.
bool assimp_read(const char *path, const Buffer *contents, ReadOptions options,
                 const struct aiScene **scene, Error *error);
