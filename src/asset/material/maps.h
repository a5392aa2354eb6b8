// Every map that a material can have.
#pragma once

#include "asset/texture/texture.h"

// The scene's keys, texture loading, the texture units and the shaders' declarations are all
// generated from these rows. material.c defines the macros that they use.
//
// X(NAME, name, scene key, the manual's text, members of its MapInfo...)
#define MATERIAL_MAPS(X)                                                                           \
    X(COLOR, color, "texture", "The colour map, in sRGB", COLOR_TEXELS, MULTIPLIES(color))         \
    X(SPECULAR, specular, "specular_map", "Multiplies `specular`; in sRGB", COLOR_TEXELS,          \
      MULTIPLIES(specular))                                                                        \
    X(EMISSIVE, emissive, "emissive_map", "Multiplies `emissive`; in sRGB", COLOR_TEXELS,          \
      MULTIPLIES(emissive))                                                                        \
    X(OPACITY, opacity, "opacity_map", "Opacity, in place of the colour map's alpha",              \
      ONE_CHANNEL(AUTO))                                                                           \
    X(NORMAL, normal, "normal_map", "Tangent-space normals with green up, or a grey height map",   \
      TEXTURE_NORMAL, READS_ALL)                                                                   \
    X(METALLIC_ROUGHNESS, metallic_roughness, "metallic_roughness_map",                            \
      "Its green channel multiplies `roughness`, and its blue channel `metallic`", TEXTURE_DATA,   \
      READS_GREEN_BLUE)                                                                            \
    X(OCCLUSION, occlusion, "occlusion_map",                                                       \
      "Its red channel multiplies ambient and image-based light", TEXTURE_DATA, READS_RED)         \
    X(METALLIC, metallic, "metallic_map",                                                          \
      "A grey picture that multiplies `metallic`, in place of a `metallic_roughness_map`",         \
      ONE_CHANNEL(AUTO), MULTIPLIES(metallic))                                                     \
    X(ROUGHNESS, roughness, "roughness_map",                                                       \
      "A grey picture that multiplies `roughness`, in place of a `metallic_roughness_map`",        \
      ONE_CHANNEL(AUTO), MULTIPLIES(roughness))                                                    \
    X(TRANSMISSION, transmission, "transmission_map", "Its red channel multiplies `transmission`", \
      ONE_CHANNEL(RED), MULTIPLIES(factors.transmission), .feature = FEATURE_TRANSMISSION)         \
    X(THICKNESS, thickness, "thickness_map", "Its green channel multiplies `thickness`",           \
      ONE_CHANNEL(GREEN), MULTIPLIES(factors.thickness), .feature = FEATURE_VOLUME)                \
    X(SPECULAR_FACTOR, specular_factor, "specular_factor_map",                                     \
      "Its alpha, or its grey if it has none, multiplies `specular_factor`", ONE_CHANNEL(ALPHA),   \
      MULTIPLIES(factors.specular_factor), .feature = FEATURE_DIELECTRIC_SPECULAR)                 \
    X(SPECULAR_COLOR, specular_color, "specular_color_map",                                        \
      "Multiplies `specular_color`; in sRGB", COLOR_TEXELS, MULTIPLIES(factors.specular_color),    \
      .feature = FEATURE_DIELECTRIC_SPECULAR)                                                      \
    X(CLEARCOAT, clearcoat, "clearcoat_map", "Its red channel multiplies `clearcoat`",             \
      ONE_CHANNEL(RED), MULTIPLIES(factors.clearcoat), .feature = FEATURE_CLEARCOAT)               \
    X(CLEARCOAT_ROUGHNESS, clearcoat_roughness, "clearcoat_roughness_map",                         \
      "Its green channel multiplies `clearcoat_roughness`", ONE_CHANNEL(GREEN),                    \
      MULTIPLIES(factors.clearcoat_roughness), .feature = FEATURE_CLEARCOAT)                       \
    X(CLEARCOAT_NORMAL, clearcoat_normal, "clearcoat_normal_map",                                  \
      "The normals of the varnish, which `normal_map` leaves smooth", TEXTURE_NORMAL, READS_ALL,   \
      .feature = FEATURE_CLEARCOAT)                                                                \
    X(SHEEN_COLOR, sheen_color, "sheen_color_map", "Multiplies `sheen_color`; in sRGB",            \
      COLOR_TEXELS, MULTIPLIES(factors.sheen_color), .feature = FEATURE_SHEEN)                     \
    X(SHEEN_ROUGHNESS, sheen_roughness, "sheen_roughness_map",                                     \
      "Its alpha, or its grey if it has none, multiplies `sheen_roughness`", ONE_CHANNEL(ALPHA),   \
      MULTIPLIES(factors.sheen_roughness), .feature = FEATURE_SHEEN)                               \
    X(IRIDESCENCE, iridescence, "iridescence_map", "Its red channel multiplies `iridescence`",     \
      ONE_CHANNEL(RED), MULTIPLIES(factors.iridescence), .feature = FEATURE_IRIDESCENCE)           \
    X(IRIDESCENCE_THICKNESS, iridescence_thickness, "iridescence_thickness_map",                   \
      "Its green channel chooses the film's thickness between the minimum and the maximum",        \
      ONE_CHANNEL(GREEN), .feature = FEATURE_IRIDESCENCE)                                          \
    X(ANISOTROPY, anisotropy, "anisotropy_map",                                                    \
      "Red and green give the direction, and blue multiplies `anisotropy_strength`", TEXTURE_DATA, \
      READS_ALL, MULTIPLIES(factors.anisotropy_strength), .feature = FEATURE_ANISOTROPY)           \
    X(DIFFUSE_TRANSMISSION, diffuse_transmission, "diffuse_transmission_map",                      \
      "Its alpha, or its grey if it has none, multiplies `diffuse_transmission`",                  \
      ONE_CHANNEL(ALPHA), MULTIPLIES(factors.diffuse_transmission),                                \
      .feature = FEATURE_DIFFUSE_TRANSMISSION)                                                     \
    X(DIFFUSE_TRANSMISSION_COLOR, diffuse_transmission_color, "diffuse_transmission_color_map",    \
      "Multiplies `diffuse_transmission_color`; in sRGB", COLOR_TEXELS,                            \
      MULTIPLIES(factors.diffuse_transmission_color), .feature = FEATURE_DIFFUSE_TRANSMISSION)     \
    X(GLOSSINESS, glossiness, "glossiness_map",                                                    \
      "Its alpha, or its grey if it has none, multiplies `glossiness`", ONE_CHANNEL(ALPHA),        \
      MULTIPLIES(factors.glossiness), .feature = FEATURE_SPECULAR_GLOSSINESS)

#define MAP_SLOT(NAME, ...) MAP_##NAME,
typedef enum { MATERIAL_MAPS(MAP_SLOT) MAP_COUNT } MapSlot;
#undef MAP_SLOT

_Static_assert(MAP_COUNT <= 32, "a set of slots is the bits of an unsigned");

typedef struct {
    const char *macro;   // In shaders, as in COLOR_MAP.
    const char *sampler; // In shaders, as in u_color_map.
    TextureUse use;
    unsigned channels;      // Those of the decoded texture that shaders read.
    TextureChannel channel; // For a single value, the channel of the picture in which glTF has it.
    unsigned feature;       // The FEATURE_ that reads the map, or 0.
    // The member of Surface that the map multiplies, as an offset and a number of floats, or 0.
    size_t factor_offset, factor_width;
} MapInfo;

extern const MapInfo map_infos[MAP_COUNT];
