// How a surface looks, whichever file format described it. Colours are linear.
#pragma once

#include "asset/material/factors.h"
#include "asset/material/maps.h"
#include "asset/texture/texture_set.h"

typedef enum {
    SHADING_BLINN_PHONG,
    SHADING_PHONG,
    SHADING_UNLIT,
    SHADING_PBR,
    SHADING_SHADOW
} Shading;

typedef enum {
    ALPHA_AUTO, // material_alpha_mode resolves this to one of the others.
    ALPHA_OPAQUE,
    ALPHA_MASK,
    ALPHA_BLEND,
} AlphaMode;

// Whether the light that passes through a surface lightens and tints its shadow.
typedef enum {
    SHADOW_TINT_AUTO, // Only for transmission.
    SHADOW_TINT_ALWAYS,
    SHADOW_TINT_NEVER,
} ShadowTint;

typedef enum { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR } Wrap;
typedef enum { FILTER_LINEAR, FILTER_NEAREST, FILTER_ANISOTROPIC } Filter;

// A texture is sampled at rotate(uv x scale) + offset, where (0, 0) is its bottom left corner.
// All members have four bytes, so that the struct can be hashed as bytes.
typedef struct {
    vec2s scale, offset;
    float turn;   // radians, counter-clockwise about (0, 0)
    int uv_set;   // 0 or 1
    Wrap wrap[2]; // along u and v
    Filter filter;
    int no_mipmaps;
} Sampling;

typedef struct {
    const Texture *texture; // May be NULL or have failed to load, so use material_texture.
    Sampling sampling;
} Map;

// Four-byte members only, so that it can be hashed as bytes.
typedef struct {
    Shading shading;
    vec3s color;
    vec3s ambient; // Multiplies ambient light. If negative, `color` is used.
    vec3s specular;
    float shininess;
    float metallic, roughness, occlusion_strength;
    vec3s emissive;
    float opacity;
    AlphaMode alpha_mode;
    float alpha_cutoff;
    float black_key; // Opacity is 0 where the colour map's sRGB luma is below this.
    float normal_strength;
    int double_sided;
    ShadowTint shadow_tint;
    // The reflectance is `specular` and the roughness is 1 - factors.glossiness, with no
    // `metallic`.
    int specular_glossiness;
    Factors factors; // For SHADING_PBR only.
} Surface;

typedef struct {
    const char *name; // not owned; "" for none
    Surface surface;
    Map maps[MAP_COUNT];
} Material;

// Diffuse light grey, double-sided, with no maps.
Material material_default(void);

static inline TextureUse material_slot_use(MapSlot slot) {
    return map_infos[slot].use;
}

// A request for a slot's texture that lacks only the picture and its place.
TextureRequest material_slot_request(MapSlot slot);

// The loaded texture in a slot, or NULL.
const Texture *material_texture(const Material *material, MapSlot slot);

// In model files, an opacity map that is the colour map's own picture stands for that picture's
// alpha. The colour map gives that anyway, so this removes the opacity map.
void material_drop_repeated_opacity_map(Material *material);

// Switches off emission and metalness if their maps failed to load. Their factors are usually 1,
// which without the map would make the whole surface glow white or turn to chrome.
void material_disable_missing_maps(Material *material);

// The FEATURE_ bits of what the material switches on; 0 unless its shading is PBR.
unsigned material_features(const Material *material);

// The map whose UVs the mesh's tangents must follow, or NULL if the material needs no tangents.
const Map *material_tangent_map(const Material *material);

// Never ALPHA_AUTO. Call it after the textures are loaded.
AlphaMode material_alpha_mode(const Material *material);

// Whether its factors and maps give an opacity of 1 everywhere.
bool material_is_solid(const Material *material);

// Equal for materials that look the same, whatever their names.
Hash material_hash(const Material *material);
