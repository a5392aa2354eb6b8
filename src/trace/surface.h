// What rays find on the surfaces that they hit.
//
// The camera's own view is always shaded by GL. Rays read the same materials, but only as much of
// them as shapes bounced light and reflections: colours, metalness, roughness, normals, emission
// and the light that passes through.
#pragma once

#include "base/math/sampling.h"
#include "trace/bvh.h"
#include "trace/texture_copies.h"

typedef struct {
    const FrameMaterial *source;
    const TextureCopy *maps[MAP_COUNT]; // NULL where there is none, or rays do not read it.
    bool see_through;                   // Rays may pass it.
    bool emits;
} RayMaterial;

// A frame's triangles and materials. A zeroed one is empty.
typedef struct {
    const Frame *frame;
    Bvh bvh;
    TextureCopies textures;
    ARRAY(RayMaterial) materials; // One for each of the frame's.
    bool all_solid;               // Every triangle stops every ray.
} Surfaces;

// The frame must outlive its use here. What has not changed since the last frame is kept.
bool surfaces_update(Surfaces *surfaces, const Frame *frame, TexelHandoff *handoff, Error *error);
void surfaces_destroy(Surfaces *surfaces);

static inline const RayMaterial *surfaces_material(const Surfaces *surfaces, const Hit *hit) {
    return &surfaces->materials.items[hit->draw->material];
}

// A `width` below is that of the beam that a ray stands for, and chooses how textures are filtered.
// For diffuse light, where detail does not matter, it is this.
#define WIDE_BEAM INFINITY

// A place from which rays leave.
typedef struct {
    vec3s position;
    vec3s face;   // The triangle's normal.
    vec3s normal; // The smooth normal, on the same side.
} SurfacePoint;

typedef struct {
    vec3s diffuse;
    vec3s reflectance; // Of the specular lobe, head-on. Black if the surface has none.
    vec3s highlight;   // Outside PBR, the colour of highlights.
    float metallic, roughness;
    vec3s normal; // After normal mapping, unless the beam is wide.
} Shade;

SurfacePoint surface_point(const Hit *hit);
Shade surface_shade(const Surfaces *surfaces, const Hit *hit, const SurfacePoint *point,
                    float width);

// Unlit surfaces count as emitting their colour.
vec3s surface_emission(const Surfaces *surfaces, const Hit *hit, float width);

// From 0 to 1. It is one or the other for a cut-out.
float surface_coverage(const Surfaces *surfaces, const Hit *hit, float width);

// The share of the covered area that is glass, and the colour that the glass gives to light.
float surface_glass(const Surfaces *surfaces, const Hit *hit, vec3s *tint);
