// assimp's C API, loaded when it is first needed: linking it would slow the start of every run.
#pragma once

#include "base/error.h"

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

// Filled by assimp_read.
extern Assimp assimp;

// The caller passes *scene to assimp.ReleaseImport. Every file is read through base/files/file.h.
// Errors give the cause only.
bool assimp_read(const char *path, const struct aiScene **scene, Error *error);
