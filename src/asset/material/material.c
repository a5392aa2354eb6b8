#include "asset/material/material.h"

#include <string.h>

#define COLOR_TEXELS TEXTURE_COLOR, READS_ALL
#define ONE_CHANNEL(NAME) TEXTURE_SCALAR, READS_RED, CHANNEL_##NAME
#define MULTIPLIES(member)                                                                         \
    .factor_offset = offsetof(Surface, member),                                                    \
    .factor_width = sizeof((Surface){0}.member) / sizeof(float)
#define MAP_INFO(NAME, name, key, meaning, ...) {#NAME "_MAP", "u_" #name "_map", __VA_ARGS__},
const MapInfo map_infos[MAP_COUNT] = {MATERIAL_MAPS(MAP_INFO)};

#define DEFAULT_float(value) (float)(value)
#define DEFAULT_vec3s(value)                                                                       \
    {                                                                                              \
        { value, value, value }                                                                    \
    }
#define FACTOR_DEFAULT(type, name, value, ...) .name = DEFAULT_##type(value),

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
                    .double_sided = true,
                    .factors = {MATERIAL_FACTORS(FACTOR_DEFAULT)}},
    };
    for (int slot = 0; slot < MAP_COUNT; slot++) {
        material.maps[slot].sampling.scale = (vec2s){{1, 1}};
    }
    return material;
}

TextureRequest material_slot_request(MapSlot slot) {
    const MapInfo *info = &map_infos[slot];
    TextureRequest request = {.use = info->use, .channel = info->channel};
    if (info->feature) {
        // Neither a value nor a colour's alpha is an opacity here, so none is treated as a cut-out.
        request.alpha = info->use == TEXTURE_SCALAR ? TEXTURE_ALPHA_BLENDED : TEXTURE_ALPHA_IGNORED;
    }
    return request;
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

unsigned material_features(const Material *material) {
    const Surface *surface = &material->surface;
    const Factors *factors = &surface->factors;
    if (surface->shading != SHADING_PBR) {
        return 0;
    }
    const bool transmits = factors->transmission > 0;
    const bool scatters = factors->diffuse_transmission > 0;
    const bool volume = (transmits || scatters) && factors->thickness > 0;
    const bool dielectric = factors->ior != 1.5F || factors->specular_factor != 1 ||
                            !glms_vec3_eq(factors->specular_color, 1) ||
                            material->maps[MAP_SPECULAR_FACTOR].texture ||
                            material->maps[MAP_SPECULAR_COLOR].texture;
    return (transmits ? FEATURE_TRANSMISSION : 0U) | (volume ? FEATURE_VOLUME : 0U) |
           (transmits && volume && factors->dispersion > 0 ? FEATURE_DISPERSION : 0U) |
           (dielectric && !surface->specular_glossiness ? FEATURE_DIELECTRIC_SPECULAR : 0U) |
           (factors->clearcoat > 0 ? FEATURE_CLEARCOAT : 0U) |
           (glms_vec3_max(factors->sheen_color) > 0 ? FEATURE_SHEEN : 0U) |
           (factors->iridescence > 0 ? FEATURE_IRIDESCENCE : 0U) |
           (factors->anisotropy_strength > 0 ? FEATURE_ANISOTROPY : 0U) |
           (scatters ? FEATURE_DIFFUSE_TRANSMISSION : 0U) |
           (surface->specular_glossiness ? FEATURE_SPECULAR_GLOSSINESS : 0U);
}

const Map *material_tangent_map(const Material *material) {
    static const MapSlot slots[] = {MAP_NORMAL, MAP_CLEARCOAT_NORMAL, MAP_ANISOTROPY};
    for (size_t i = 0; i < COUNT_OF(slots); i++) {
        if (material->maps[slots[i]].texture) {
            return &material->maps[slots[i]];
        }
    }
    return material->surface.factors.anisotropy_strength > 0 ? &material->maps[MAP_ANISOTROPY]
                                                             : NULL;
}

static TextureCoverage coverage_of(const Material *material) {
    const Texture *texture = material_texture(material, MAP_OPACITY);
    texture = texture ? texture : material_texture(material, MAP_COLOR);
    return texture ? texture->coverage : COVERAGE_FULL;
}

bool material_is_solid(const Material *material) {
    const Surface *surface = &material->surface;
    return surface->opacity >= 1 && surface->black_key == 0 && surface->shading != SHADING_SHADOW &&
           coverage_of(material) == COVERAGE_FULL;
}

AlphaMode material_alpha_mode(const Material *material) {
    if (material->surface.shading == SHADING_SHADOW) {
        return ALPHA_BLEND;
    }
    if (material->surface.alpha_mode != ALPHA_AUTO) {
        return material->surface.alpha_mode;
    }
    const TextureCoverage coverage = coverage_of(material);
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
