#include "import/gltf/material_names.h"

#define FACTOR_NAME(type, name, value, low, high, extension, property, text)                       \
    {"KHR_materials_" extension,   property,     offsetof(Factors, name),                          \
     sizeof(type) / sizeof(float), (float)(low), (float)(high)},
const GltfFactorName gltf_factor_names[] = {MATERIAL_FACTORS(FACTOR_NAME)};
const size_t gltf_factor_name_count = COUNT_OF(gltf_factor_names);

const GltfMapName gltf_map_names[MAP_COUNT] = {
    [MAP_TRANSMISSION] = {"KHR_materials_transmission", "transmissionTexture"},
    [MAP_THICKNESS] = {"KHR_materials_volume", "thicknessTexture"},
    [MAP_SPECULAR_FACTOR] = {"KHR_materials_specular", "specularTexture"},
    [MAP_SPECULAR_COLOR] = {"KHR_materials_specular", "specularColorTexture"},
    [MAP_CLEARCOAT] = {"KHR_materials_clearcoat", "clearcoatTexture"},
    [MAP_CLEARCOAT_ROUGHNESS] = {"KHR_materials_clearcoat", "clearcoatRoughnessTexture"},
    [MAP_CLEARCOAT_NORMAL] = {"KHR_materials_clearcoat", "clearcoatNormalTexture"},
    [MAP_SHEEN_COLOR] = {"KHR_materials_sheen", "sheenColorTexture"},
    [MAP_SHEEN_ROUGHNESS] = {"KHR_materials_sheen", "sheenRoughnessTexture"},
    [MAP_IRIDESCENCE] = {"KHR_materials_iridescence", "iridescenceTexture"},
    [MAP_IRIDESCENCE_THICKNESS] = {"KHR_materials_iridescence", "iridescenceThicknessTexture"},
    [MAP_ANISOTROPY] = {"KHR_materials_anisotropy", "anisotropyTexture"},
    [MAP_DIFFUSE_TRANSMISSION] = {"KHR_materials_diffuse_transmission",
                                  "diffuseTransmissionTexture"},
    [MAP_DIFFUSE_TRANSMISSION_COLOR] = {"KHR_materials_diffuse_transmission",
                                        "diffuseTransmissionColorTexture"},
    [MAP_GLOSSINESS] = {"KHR_materials_pbrSpecularGlossiness", "specularGlossinessTexture"},
};
