#include "import/gltf/material.h"

#include "import/gltf/material_names.h"
#include "import/gltf/texture.h"

#include <stdio.h>
#include <string.h>

static float read_factor(Gltf *gltf, const json_object *object, const char *key) {
    return glm_clamp_zo(gltf_number(gltf, object, key, 1));
}

static void read_lit_properties(Gltf *gltf, const json_object *json, const json_object *pbr,
                                Material *material) {
    Surface *surface = &material->surface;
    Map *maps = material->maps;
    const TextureRequest data = {.use = TEXTURE_DATA};
    const TextureRequest color = {.use = TEXTURE_COLOR, .alpha = TEXTURE_ALPHA_IGNORED};
    if (surface->specular_glossiness) {
        surface->specular = VEC3(1, 1, 1);
        gltf_numbers(gltf, pbr, "specularFactor", surface->specular.raw, 3);
        surface->specular = glms_vec3_clamp(surface->specular, 0, 1);
        gltf_read_map(gltf, pbr, "specularGlossinessTexture", color, &maps[MAP_SPECULAR]);
    } else {
        surface->metallic = read_factor(gltf, pbr, "metallicFactor");
        surface->roughness = read_factor(gltf, pbr, "roughnessFactor");
        gltf_read_map(gltf, pbr, "metallicRoughnessTexture", data, &maps[MAP_METALLIC_ROUGHNESS]);
    }
    const json_object *occlusion =
        gltf_read_map(gltf, json, "occlusionTexture", data, &maps[MAP_OCCLUSION]);
    surface->occlusion_strength = read_factor(gltf, occlusion, "strength");
    const json_object *normal = gltf_read_map(
        gltf, json, "normalTexture", (TextureRequest){.use = TEXTURE_NORMAL, .never_heights = true},
        &maps[MAP_NORMAL]);
    surface->normal_strength = gltf_number(gltf, normal, "scale", 1);

    const float strength = gltf_number(
        gltf, gltf_extension(gltf, json, "KHR_materials_emissive_strength"), "emissiveStrength", 1);
    gltf_numbers(gltf, json, "emissiveFactor", surface->emissive.raw, 3);
    surface->emissive = glms_vec3_clamp(glms_vec3_scale(surface->emissive, strength), 0, 1e15F);
    if (glms_vec3_max(surface->emissive) > 0) {
        gltf_read_map(gltf, json, "emissiveTexture", color, &maps[MAP_EMISSIVE]);
    }
}

static void read_extension_factor(Gltf *gltf, const json_object *json, const GltfFactorName *name,
                                  Factors *factors) {
    const json_object *owner = gltf_extension(gltf, json, name->extension);
    const char *slash = strchr(name->property, '/');
    if (slash) {
        char key[64];
        snprintf(key, sizeof key, "%.*s", (int)(slash - name->property), name->property);
        owner = gltf_object(gltf, owner, key);
    }
    const char *key = slash ? slash + 1 : name->property;
    float values[3];
    memcpy(values, (char *)factors + name->offset, name->width * sizeof *values);
    if (name->width == 1) {
        values[0] = gltf_number(gltf, owner, key, values[0]);
    } else {
        gltf_numbers(gltf, owner, key, values, name->width);
    }
    // KHR_materials_ior uses 0 for an infinite index.
    const bool infinite = name->offset == offsetof(Factors, ior) && values[0] == 0;
    for (size_t i = 0; i < name->width; i++) {
        values[i] = infinite ? name->max : glm_clamp(values[i], name->min, name->max);
    }
    memcpy((char *)factors + name->offset, values, name->width * sizeof *values);
}

static void read_extensions(Gltf *gltf, const json_object *json, Material *material) {
    for (size_t i = 0; i < gltf_factor_name_count; i++) {
        read_extension_factor(gltf, json, &gltf_factor_names[i], &material->surface.factors);
    }
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        const GltfMapName *name = &gltf_map_names[slot];
        if (name->extension) {
            TextureRequest request = material_slot_request(slot);
            request.never_heights = true;
            gltf_read_map(gltf, gltf_extension(gltf, json, name->extension), name->property,
                          request, &material->maps[slot]);
        }
    }
}

static Material read_material(Gltf *gltf, const json_object *json) {
    static const char *const mode_names[] = {"OPAQUE", "MASK", "BLEND", NULL};
    static const AlphaMode modes[] = {ALPHA_OPAQUE, ALPHA_MASK, ALPHA_BLEND};
    static const TextureAlpha alphas[] = {TEXTURE_ALPHA_IGNORED, TEXTURE_ALPHA_AUTO,
                                          TEXTURE_ALPHA_BLENDED};
    Material material = material_default();
    Surface *surface = &material.surface;
    material.name = gltf_name(gltf, json);
    const int mode = gltf_enum(gltf, json, "alphaMode", mode_names);
    surface->alpha_mode = modes[mode];
    surface->alpha_cutoff = gltf_number(gltf, json, "alphaCutoff", 0.5F);
    surface->double_sided = gltf_bool(gltf, json, "doubleSided");

    // Where a material has both workflows, metallic-roughness is only the fallback.
    const bool unlit = gltf_extension(gltf, json, "KHR_materials_unlit");
    const json_object *glossy =
        unlit ? NULL : gltf_extension(gltf, json, "KHR_materials_pbrSpecularGlossiness");
    const json_object *pbr = glossy ? glossy : gltf_object(gltf, json, "pbrMetallicRoughness");
    surface->specular_glossiness = glossy != NULL;
    vec4s color = glms_vec4_one();
    gltf_numbers(gltf, pbr, glossy ? "diffuseFactor" : "baseColorFactor", color.raw, 4);
    color = glms_vec4_clamp(color, 0, 1);
    surface->color = glms_vec3(color);
    surface->opacity = surface->alpha_mode == ALPHA_OPAQUE ? 1 : color.w;
    gltf_read_map(gltf, pbr, glossy ? "diffuseTexture" : "baseColorTexture",
                  (TextureRequest){.use = TEXTURE_COLOR, .alpha = alphas[mode]},
                  &material.maps[MAP_COLOR]);

    surface->shading = unlit ? SHADING_UNLIT : SHADING_PBR;
    if (!unlit) {
        read_lit_properties(gltf, json, pbr, &material);
        read_extensions(gltf, json, &material);
    }
    return material;
}

bool gltf_material(Gltf *gltf, const json_object *object, size_t *index) {
    const size_t wanted = gltf_index(gltf, object, "material", "materials");
    size_t *cached = &gltf->materials[wanted == NO_ITEM ? gltf_count(gltf, "materials") : wanted];
    if (*cached == 0 && !gltf->failed) {
        const Material material =
            read_material(gltf, wanted == NO_ITEM ? NULL : gltf_item(gltf, "materials", wanted));
        if (!ARRAY_PUSH(&gltf->model->materials, material)) {
            return GLTF_FAIL(gltf, NULL, NULL, "out of memory");
        }
        *cached = gltf->model->materials.count;
    }
    *index = *cached - 1;
    return !gltf->failed;
}
