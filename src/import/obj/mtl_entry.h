// What the MTL parser records about a material.
#pragma once

#include "import/obj/mtl_map.h"

typedef enum { KA, KD, KS, KE, COLOR_COUNT } ColorKey;
typedef enum { NS, D, TR, ILLUM, PR, PM, NUMBER_COUNT } NumberKey;

// A material's statements, as written. They are interpreted after parsing, because their meaning
// depends on which statements are absent and never on their order.
struct MtlEntry {
    const char *path; // the path of the MTL file
    bool from_blender;
    bool tr_is_opacity; // its file uses Tr as another name for d
    vec3s colors[COLOR_COUNT];
    bool has_color[COLOR_COUNT];
    float numbers[NUMBER_COUNT];
    bool has_number[NUMBER_COUNT];
    MtlMap maps[MAP_COUNT]; // a map's name is NULL if the material lacks that map
    bool has_normal_map;    // the normal map came from `norm`, so a bump map does not replace it
};
