// What the MTL parser records about a material.
#pragma once

#include "asset/material/material.h"
#include "import/obj/mtl_map.h"

typedef enum { KA, KD, KS, KE, COLOR_COUNT } ColorKey;
typedef enum { NS, D, TR, ILLUM, PR, PM, NUMBER_COUNT } NumberKey;
// The statements that feed the Factors of PBR shading. Only Tf is a colour.
typedef enum { NI, TF, PC, PCR, PS, ANISO, ANISOR, FACTOR_KEY_COUNT } FactorKey;

// A material's statements, as written. They are interpreted after parsing, because their meaning
// depends on which statements are absent and never on their order.
typedef struct MtlEntry {
    const char *path; // the path of the MTL file
    bool from_blender;
    bool tr_is_opacity; // its file uses Tr as another name for d
    vec3s colors[COLOR_COUNT];
    bool has_color[COLOR_COUNT];
    float numbers[NUMBER_COUNT];
    bool has_number[NUMBER_COUNT];
    vec3s factors[FACTOR_KEY_COUNT]; // 0 if absent; a number is in all three components
    size_t unread_factor_line;       // the line of a malformed one, or 0
    MtlMap maps[MAP_COUNT];          // a map's name is NULL if the material lacks that map
    bool has_normal_map; // the normal map came from `norm`, so a bump map does not replace it
} MtlEntry;

// Whether the material has a statement that only makes sense with PBR shading.
bool mtl_entry_is_pbr(const MtlEntry *entry);

// Sets the factors of a PBR material whose colour is already set. `found` tells which maps' files
// exist.
void mtl_entry_fill_factors(const MtlEntry *entry, const bool found[MAP_COUNT], Surface *surface);
