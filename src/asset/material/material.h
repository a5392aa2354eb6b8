// How a surface looks, whichever file format described it. Colours are linear.
#pragma once

#include "asset/texture/texture_set.h"
#include "base/math/geometry.h"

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

typedef enum { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR } Wrap;
typedef enum { FILTER_LINEAR, FILTER_NEAREST, FILTER_ANISOTROPIC } Filter;

// Every map that a material can have. The scene's keys, texture loading, the texture units and the
// shaders' declarations are all generated from these rows.
//
// X(NAME, name, scene key, how it is decoded, the channels that shaders read, the manual's text)
#define MATERIAL_MAPS(X)                                                                           \
    X(COLOR, color, "texture", TEXTURE_COLOR, READS_ALL, "The colour map, in sRGB")                \
    X(SPECULAR, specular, "specular_map", TEXTURE_COLOR, READS_ALL,                                \
      "Multiplies `specular`; in sRGB")                                                            \
    X(EMISSIVE, emissive, "emissive_map", TEXTURE_COLOR, READS_ALL,                                \
      "Multiplies `emissive`; in sRGB")                                                            \
    X(OPACITY, opacity, "opacity_map", TEXTURE_SCALAR, READS_RED,                                  \
      "Opacity, in place of the colour map's alpha")                                               \
    X(NORMAL, normal, "normal_map", TEXTURE_NORMAL, READS_ALL,                                     \
      "Tangent-space normals with green up, or a grey height map")                                 \
    X(METALLIC_ROUGHNESS, metallic_roughness, "metallic_roughness_map", TEXTURE_DATA,              \
      READS_GREEN_BLUE,                                                                            \
      "Its green channel multiplies `roughness`, and its blue channel `metallic`")                 \
    X(OCCLUSION, occlusion, "occlusion_map", TEXTURE_DATA, READS_RED,                              \
      "Its red channel multiplies ambient and image-based light")                                  \
    X(METALLIC, metallic, "metallic_map", TEXTURE_SCALAR, READS_RED,                               \
      "A grey picture that multiplies `metallic`, in place of a `metallic_roughness_map`")         \
    X(ROUGHNESS, roughness, "roughness_map", TEXTURE_SCALAR, READS_RED,                            \
      "A grey picture that multiplies `roughness`, in place of a `metallic_roughness_map`")

#define MAP_SLOT(NAME, ...) MAP_##NAME,
typedef enum { MATERIAL_MAPS(MAP_SLOT) MAP_COUNT } MapSlot;
#undef MAP_SLOT

typedef struct {
    TextureUse use;
    unsigned channels;
    const char *macro;   // In shaders, as in COLOR_MAP.
    const char *sampler; // In shaders, as in u_color_map.
} MapInfo;

extern const MapInfo map_infos[MAP_COUNT];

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

// The loaded texture in a slot, or NULL.
const Texture *material_texture(const Material *material, MapSlot slot);

// In model files, an opacity map that is the colour map's own picture stands for that picture's
// alpha. The colour map gives that anyway, so this removes the opacity map.
void material_drop_repeated_opacity_map(Material *material);

// Switches off emission and metalness if their maps failed to load. Their factors are usually 1,
// which without the map would make the whole surface glow white or turn to chrome.
void material_disable_missing_maps(Material *material);

// Never ALPHA_AUTO. Call it after the textures are loaded.
AlphaMode material_alpha_mode(const Material *material);

// Equal for materials that look the same, whatever their names.
Hash material_hash(const Material *material);
