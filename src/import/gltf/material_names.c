#include "import/gltf/material_names.h"

#include <stdio.h>
#include <string.h>

#define PBR "pbrMetallicRoughness/"
#define FACTOR(...) GLTF_FACTOR(MaterialProperties, __VA_ARGS__)
#define EXTENSION_FACTOR(type, name, value, low, high, extension, property, text)                  \
    FACTOR(factors.name, "KHR_materials_" extension, property),

const GltfFactorName gltf_factor_names[] = {
    FACTOR(color, NULL, PBR "baseColorFactor"),
    FACTOR(metallic, NULL, PBR "metallicFactor"),
    FACTOR(roughness, NULL, PBR "roughnessFactor"),
    FACTOR(occlusion_strength, NULL, "occlusionTexture/strength"),
    FACTOR(normal_scale, NULL, "normalTexture/scale"),
    FACTOR(emissive, NULL, "emissiveFactor"),
    FACTOR(alpha_cutoff, NULL, "alphaCutoff"),
    FACTOR(emissive_strength, "KHR_materials_emissive_strength", "emissiveStrength"),
    FACTOR(color, GLTF_GLOSSY, "diffuseFactor"),
    FACTOR(specular, GLTF_GLOSSY, "specularFactor"),
    MATERIAL_FACTORS(EXTENSION_FACTOR)};
const size_t gltf_factor_name_count = COUNT_OF(gltf_factor_names);

const GltfFactorName gltf_transform_names[] = {
    GLTF_FACTOR(UvTransform, offset, "KHR_texture_transform", "offset"),
    GLTF_FACTOR(UvTransform, scale, "KHR_texture_transform", "scale"),
    GLTF_FACTOR(UvTransform, rotation, "KHR_texture_transform", "rotation")};

static const GltfName MAP_NAMES[MAP_COUNT] = {
    [MAP_COLOR] = {NULL, PBR "baseColorTexture"},
    [MAP_SPECULAR] = {GLTF_GLOSSY, "specularGlossinessTexture"},
    [MAP_EMISSIVE] = {NULL, "emissiveTexture"},
    [MAP_NORMAL] = {NULL, "normalTexture"},
    [MAP_METALLIC_ROUGHNESS] = {NULL, PBR "metallicRoughnessTexture"},
    [MAP_OCCLUSION] = {NULL, "occlusionTexture"},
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
    [MAP_GLOSSINESS] = {GLTF_GLOSSY, "specularGlossinessTexture"},
};

bool gltf_workflow_uses(GltfName name, bool glossy) {
    return glossy ? strncmp(name.property, PBR, strlen(PBR)) != 0
                  : !name.extension || strcmp(name.extension, GLTF_GLOSSY) != 0;
}

GltfName gltf_map_name(MapSlot slot, bool glossy) {
    const GltfName name =
        slot == MAP_COLOR && glossy ? (GltfName){GLTF_GLOSSY, "diffuseTexture"} : MAP_NAMES[slot];
    return name.property && gltf_workflow_uses(name, glossy) ? name : (GltfName){0};
}

const json_object *gltf_name_owner(Gltf *gltf, const json_object *json, GltfName name,
                                   const char **key) {
    const json_object *owner = name.extension ? gltf_extension(gltf, json, name.extension) : json;
    const char *slash = strchr(name.property, '/');
    *key = slash ? slash + 1 : name.property;
    if (!slash) {
        return owner;
    }
    char outer[64];
    snprintf(outer, sizeof outer, "%.*s", (int)(slash - name.property), name.property);
    return gltf_object(gltf, owner, outer);
}
