// How a surface looks, whichever file format described it. Colours are linear.
#pragma once

#include "asset/texture/texture.h"
#include "base/math/geometry.h"

typedef enum {
    SHADING_BLINN_PHONG,
    SHADING_PHONG,
    SHADING_UNLIT,
    SHADING_PBR,
    SHADING_SHADOW
} Shading;

typedef enum {
    ALPHA_AUTO, // one of the others, chosen by material_alpha_mode
    ALPHA_OPAQUE,
    ALPHA_MASK,
    ALPHA_BLEND,
} AlphaMode;

typedef enum { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR } Wrap;
typedef enum { FILTER_LINEAR, FILTER_NEAREST, FILTER_ANISOTROPIC } Filter;

typedef enum {
    MAP_COLOR,              // TEXTURE_COLOR: multiplies color, ambient and opacity
    MAP_SPECULAR,           // TEXTURE_COLOR
    MAP_EMISSIVE,           // TEXTURE_COLOR
    MAP_OPACITY,            // TEXTURE_SCALAR: takes the place of the colour map's alpha
    MAP_NORMAL,             // TEXTURE_NORMAL
    MAP_METALLIC_ROUGHNESS, // TEXTURE_DATA: green multiplies roughness, and blue metallic
    MAP_OCCLUSION,          // TEXTURE_DATA: red
    MAP_COUNT,
} MapSlot;

// A picture is sampled at turn(uv x scale) + offset, where (0, 0) is its bottom left corner.
// Four-byte members only.
typedef struct {
    vec2s scale, offset;
    float turn;   // radians, counter-clockwise about (0, 0)
    int uv_set;   // 0 or 1
    Wrap wrap[2]; // along u and v
    Filter filter;
    int no_mipmaps;
} Sampling;

typedef struct {
    const Texture *texture; // may be NULL, or one done without: ask material_texture
    Sampling sampling;
} Map;

// Four-byte members only, so that it can be hashed as bytes.
typedef struct {
    Shading shading;
    vec3s color;
    vec3s ambient; // what ambient light is multiplied by; negative to follow `color`
    vec3s specular;
    float shininess;
    float metallic, roughness, occlusion_strength;
    vec3s emissive;
    float opacity;
    AlphaMode alpha_mode;
    float alpha_cutoff;
    float black_key; // an sRGB luma of the colour map, below which opacity is 0
    float normal_strength;
    int double_sided;
} Surface;

typedef struct {
    const char *name; // not owned; "" for none
    Surface surface;
    Map maps[MAP_COUNT];
} Material;

// Matte light grey, two-sided, with no maps.
Material material_default(void);

// What the picture in a slot is loaded as.
TextureUse material_slot_use(MapSlot slot);

// The loaded texture in a slot, or NULL.
const Texture *material_texture(const Material *material, MapSlot slot);

// Never ALPHA_AUTO. Call it after the textures are loaded.
AlphaMode material_alpha_mode(const Material *material);

// Equal for materials that look the same, whatever their names.
Hash material_hash(const Material *material);
