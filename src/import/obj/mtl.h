// Wavefront MTL material libraries.
#pragma once

#include "asset/material/material.h"
#include "base/arena.h"
#include "base/names.h"

typedef struct MtlEntry MtlEntry;

// The materials of any number of files. A zeroed library is empty.
typedef struct {
    Names names;
    ARRAY(MtlEntry *) entries; // in the same order as `names`
    Arena arena;
} MtlLibrary;

// Adds the materials in a file's text. If two materials have the same name, the first is kept.
bool mtl_parse(MtlLibrary *library, const char *text, const char *path, Warnings *warnings,
               Error *error);

// Finds a material by its exact name, or else ignoring letter case. Returns NULL if there is none.
const MtlEntry *mtl_find(const MtlLibrary *library, const char *name);

// Fills in everything but the material's name, and requests its textures. Texture files are
// searched for relative to the MTL file's folder, and then relative to the model's.
bool mtl_material(const MtlEntry *entry, const char *model_path, TextureSet *textures,
                  Material *material, Error *error);

void mtl_destroy(MtlLibrary *library);
