// Wavefront MTL material libraries.
#pragma once

#include "asset/material/material.h"
#include "base/arena.h"
#include "base/names.h"

typedef struct MtlEntry MtlEntry;

// The materials of any number of files. A zeroed library is empty.
typedef struct {
    Names names;
    ARRAY(MtlEntry *) entries; // numbered as the names are
    Arena arena;
} MtlLibrary;

// Adds the materials in a file's text. Of two with one name, the first stays.
bool mtl_parse(MtlLibrary *library, const char *text, const char *path, Warnings *warnings,
               Error *error);

// By its exact name, or else in any letter case. NULL if there is none.
const MtlEntry *mtl_find(const MtlLibrary *library, const char *name);

// Fills all but the material's name, and requests its textures. They are looked for from their
// library's folder, then from the model's.
bool mtl_material(const MtlEntry *entry, const char *model_path, TextureSet *textures,
                  Material *material, Error *error);

void mtl_destroy(MtlLibrary *library);
