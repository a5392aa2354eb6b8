// The materials of a PLY file. They are numbered with one for each texture first, followed by the
// "material" elements. Any higher number is the default material.
#pragma once

#include "asset/material/material.h"
#include "import/ply/ply_record.h"

typedef struct {
    const char *path;
    TextureSet *textures;
    const Strings *texture_names;
    size_t texture_count; // 0 if the file has no UVs
    ARRAY(Surface) surfaces;
} PlyMaterials;

// Adds a "material" element. Returns false when memory runs out.
bool ply_materials_add(PlyMaterials *materials, const PlyElement *element, const PlyRecord *record);

// A MaterialSource, whose context is a PlyMaterials.
bool ply_material(void *context, size_t number, bool has_uvs, Material *material);
