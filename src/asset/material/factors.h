// The numbers that glTF's material extensions add to PBR shading.
#pragma once

#include "base/math/geometry.h"

// The scene's keys, the glTF importer and the shaders' factor_NAME macros are all generated from
// these rows. A colour's default and limits hold for each of its components.
//
// X(type, name, default, minimum, maximum, KHR_materials_ extension, its property, the manual's
// text)
#define MATERIAL_FACTORS(X)                                                                        \
    X(float, transmission, 0, 0, 1, "transmission", "transmissionFactor",                          \
      "The share of the light that passes through the surface, as through glass")                  \
    X(float, thickness, 0, 0, 1e+15, "volume", "thicknessFactor",                                  \
      "How far light travels inside, in the mesh's own units; 0 for a thin wall, which does not "  \
      "refract")                                                                                   \
    X(vec3s, attenuation_color, 1, 0, 1, "volume", "attenuationColor",                             \
      "What white light turns into over `attenuation_distance` inside")                            \
    X(float, attenuation_distance, 0, 0, 1e+15, "volume", "attenuationDistance",                   \
      "In scene units; 0 for no absorption")                                                       \
    X(float, ior, 1.5, 1, 1000, "ior", "ior",                                                      \
      "The index of refraction, which also sets how much a non-metal reflects")                    \
    X(float, dispersion, 0, 0, 1000, "dispersion", "dispersion",                                   \
      "How far refraction parts the colours: 20 divided by the Abbe number")                       \
    X(float, specular_factor, 1, 0, 1, "specular", "specularFactor",                               \
      "Multiplies all that a non-metal reflects")                                                  \
    X(vec3s, specular_color, 1, 0, 1000, "specular", "specularColorFactor",                        \
      "Multiplies what a non-metal reflects head-on")                                              \
    X(float, clearcoat, 0, 0, 1, "clearcoat", "clearcoatFactor",                                   \
      "The strength of a layer of varnish")                                                        \
    X(float, clearcoat_roughness, 0, 0, 1, "clearcoat", "clearcoatRoughnessFactor",                \
      "The roughness of the varnish")                                                              \
    X(float, clearcoat_normal_strength, 1, -1e+15, 1e+15, "clearcoat",                             \
      "clearcoatNormalTexture/scale", "Multiplies the slopes of `clearcoat_normal_map`")           \
    X(vec3s, sheen_color, 0, 0, 1, "sheen", "sheenColorFactor",                                    \
      "The colour of the glow that fibres give to cloth")                                          \
    X(float, sheen_roughness, 0, 0, 1, "sheen", "sheenRoughnessFactor",                            \
      "Low values keep the sheen to grazing angles")                                               \
    X(float, iridescence, 0, 0, 1, "iridescence", "iridescenceFactor",                             \
      "The strength of a thin film, as on a soap bubble")                                          \
    X(float, iridescence_ior, 1.3, 1, 1000, "iridescence", "iridescenceIor",                       \
      "The film's index of refraction")                                                            \
    X(float, iridescence_thickness_minimum, 100, 0, 1e+06, "iridescence",                          \
      "iridescenceThicknessMinimum",                                                               \
      "The film's thickness where `iridescence_thickness_map` is 0, in nanometres")                \
    X(float, iridescence_thickness_maximum, 400, 0, 1e+06, "iridescence",                          \
      "iridescenceThicknessMaximum", "Its thickness where that map is 1, or if there is no map")   \
    X(float, anisotropy_strength, 0, 0, 1, "anisotropy", "anisotropyStrength",                     \
      "How far highlights stretch, as on brushed metal")                                           \
    X(float, anisotropy_rotation, 0, -1e+15, 1e+15, "anisotropy", "anisotropyRotation",            \
      "The direction in which they stretch, from u towards v; in radians, as in glTF")             \
    X(float, diffuse_transmission, 0, 0, 1, "diffuse_transmission", "diffuseTransmissionFactor",   \
      "The share of the diffuse light that leaves by the other side, as with a leaf")              \
    X(vec3s, diffuse_transmission_color, 1, 0, 1, "diffuse_transmission",                          \
      "diffuseTransmissionColorFactor", "The colour of that light")                                \
    X(float, glossiness, 1, 0, 1, "pbrSpecularGlossiness", "glossinessFactor",                     \
      "1 minus the roughness. With this key, `specular` is the reflectance and `metallic` is not " \
      "used")

#define FACTOR_MEMBER(type, name, ...) type name;
typedef struct {
    MATERIAL_FACTORS(FACTOR_MEMBER)
} Factors;
#undef FACTOR_MEMBER

// How many vectors of four floats hold them.
enum { FACTOR_VECTORS = (sizeof(Factors) + sizeof(vec4s) - 1) / sizeof(vec4s) };

// The parts of the material model that a material may switch on. Each is a macro in shaders.
// clang-format off
#define MATERIAL_FEATURES(X) \
    X(TRANSMISSION) X(VOLUME) X(DISPERSION) X(DIELECTRIC_SPECULAR) X(CLEARCOAT) X(SHEEN) \
    X(IRIDESCENCE) X(ANISOTROPY) X(DIFFUSE_TRANSMISSION) X(SPECULAR_GLOSSINESS)
// clang-format on

#define FEATURE_INDEX(NAME) FEATURE_INDEX_##NAME,
#define FEATURE_BIT(NAME) FEATURE_##NAME = 1 << FEATURE_INDEX_##NAME,
enum { MATERIAL_FEATURES(FEATURE_INDEX) FEATURE_COUNT };
enum { MATERIAL_FEATURES(FEATURE_BIT) };
#undef FEATURE_INDEX
#undef FEATURE_BIT
