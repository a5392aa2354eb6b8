// Collects the separate triangles of an STL solid, and welds their corners into an indexed mesh.
#pragma once

#include "asset/mesh/weld.h"
#include "import/parts.h"

// A facet's colour is 0 for none, or this bit with five bits each of red, green and blue, from the
// lowest up.
enum { FACET_COLORED = 0x8000 };

typedef struct {
    vec3s position;
    uint32_t hash;
} SolidCorner;

typedef struct {
    SolidCorner corners[3];
    uint16_t color;
} Facet;

// A zeroed Solid is empty.
typedef struct {
    ARRAY(vec3s) positions;
    ARRAY(uint16_t) colors; // by position
    ARRAY(uint32_t) indices;
    WeldTable table;
} Solid;

// Fills in the hashes, once the rest is set. Returns false, with a warning, if it is not finite.
bool facet_prepare(Facet *facet, Stream *stream);

// These return false when memory runs out. solid_reserve is optional, and needs an empty solid.
bool solid_reserve(Solid *solid, size_t facet_count);
bool solid_add(Solid *solid, const Facet *facets, size_t count);

// Moves any triangles into a new part, and empties the solid. Facets without a colour get `*plain`.
// If `plain` is NULL, the mesh has no colours.
bool solid_finish(Solid *solid, Model *model, const char *name, const vec3s *plain);
void solid_destroy(Solid *solid);
