#include "asset/material/material.h"

#include <string.h>

#define MAP_INFO(NAME, name, key, use, channels, meaning)                                          \
    {use, channels, #NAME "_MAP", "u_" #name "_map"},
const MapInfo map_infos[MAP_COUNT] = {MATERIAL_MAPS(MAP_INFO)};

Material material_default(void) {
    Material material = {
        .name = "",
        .surface = {.color = {{0.8F, 0.8F, 0.8F}},
                    .ambient = {{-1, -1, -1}},
                    .shininess = 32,
                    .roughness = 0.5F,
                    .occlusion_strength = 1,
                    .opacity = 1,
                    .alpha_cutoff = 0.5F,
                    .normal_strength = 1,
                    .double_sided = true},
    };
    for (int slot = 0; slot < MAP_COUNT; slot++) {
        material.maps[slot].sampling.scale = (vec2s){{1, 1}};
    }
    return material;
}

const Texture *material_texture(const Material *material, MapSlot slot) {
    const Texture *texture = material->maps[slot].texture;
    return texture && texture->level_count > 0 ? texture : NULL;
}

void material_drop_repeated_opacity_map(Material *material) {
    const Texture *color = material->maps[MAP_COLOR].texture;
    const Texture *opacity = material->maps[MAP_OPACITY].texture;
    if (color && opacity && opacity->request.channel == CHANNEL_AUTO &&
        strcmp(color->request.path, opacity->request.path) == 0) {
        material->maps[MAP_OPACITY] = material_default().maps[MAP_OPACITY];
    }
}

static bool is_missing(const Material *material, MapSlot slot) {
    return material->maps[slot].texture && !material_texture(material, slot);
}

void material_disable_missing_maps(Material *material) {
    if (is_missing(material, MAP_EMISSIVE)) {
        material->surface.emissive = glms_vec3_zero();
    }
    if (is_missing(material, MAP_METALLIC)) {
        material->surface.metallic = 0;
    }
}

AlphaMode material_alpha_mode(const Material *material) {
    if (material->surface.shading == SHADING_SHADOW) {
        return ALPHA_BLEND;
    }
    if (material->surface.alpha_mode != ALPHA_AUTO) {
        return material->surface.alpha_mode;
    }
    const Texture *texture = material_texture(material, MAP_OPACITY);
    texture = texture ? texture : material_texture(material, MAP_COLOR);
    const TextureCoverage coverage = texture ? texture->coverage : COVERAGE_FULL;
    if (material->surface.opacity < 1 || coverage == COVERAGE_PARTIAL) {
        return ALPHA_BLEND;
    }
    return coverage == COVERAGE_CUTOUT || material->surface.black_key > 0 ? ALPHA_MASK
                                                                          : ALPHA_OPAQUE;
}

Hash material_hash(const Material *material) {
    Hash hash = HASH_VALUE(0, material->surface);
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        const Texture *texture = material_texture(material, slot);
        if (texture) {
            hash = HASH_VALUE(hash, slot);
            hash = HASH_VALUE(hash, texture->hash);
            hash = HASH_VALUE(hash, material->maps[slot].sampling);
        }
    }
    return hash;
}
