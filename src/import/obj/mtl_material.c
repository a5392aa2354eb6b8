// Turns a material's statements into a Material, as its exporter meant them.
#include "base/files/locate.h"
#include "import/obj/mtl.h"
#include "import/obj/mtl_entry.h"

static bool is_black(vec3s color) {
    return glms_vec3_max(color) == 0;
}

// A map multiplies its colour, so the colour defaults to white if the material has only the map.
static vec3s color_factor(const MtlEntry *entry, ColorKey key, MapSlot slot, vec3s fallback) {
    if (entry->has_color[key]) {
        return entry->colors[key];
    }
    return entry->maps[slot].name ? VEC3(1, 1, 1) : fallback;
}

static float opacity_of(const MtlEntry *entry) {
    if (entry->has_number[D]) {
        return glm_clamp_zo(entry->numbers[D]);
    }
    const float tr = entry->numbers[TR];
    if (tr <= 0 || tr >= 1) {
        return 1;
    }
    return entry->tr_is_opacity ? tr : 1 - tr;
}

// A Blinn-Phong highlight keeps its brightness as it widens, so with a low exponent it covers the
// model like a veil, whereas exporters mean a matt surface. So below some exponent, the highlight's
// brightness has a limit that falls smoothly to nothing. Blender writes 1000 (1 - roughness)^2, so
// its matt surfaces reach higher exponents: a roughness of 0.9 gives 10.
static vec3s dim_wide_highlight(const MtlEntry *entry, vec3s specular) {
    const float lowest_glossy = entry->from_blender ? 32 : 10;
    if (!entry->has_number[NS] || entry->numbers[NS] >= lowest_glossy) {
        return specular;
    }
    const float share = glm_max(entry->numbers[NS], 0) / lowest_glossy;
    const float limit = share * share * share;
    const float peak = glms_vec3_max(specular);
    return peak > limit ? glms_vec3_scale(specular, limit / peak) : specular;
}

static void fill_blinn_phong(const MtlEntry *entry, Surface *surface) {
    // Blender's Ka is not an ambient colour: it is either white or the material's metalness.
    if (!is_black(entry->colors[KA]) && !entry->from_blender) {
        surface->ambient = entry->colors[KA];
    }
    if (!entry->has_number[ILLUM] || entry->numbers[ILLUM] >= 2) {
        surface->specular =
            dim_wide_highlight(entry, color_factor(entry, KS, MAP_SPECULAR, surface->specular));
    }
    if (entry->has_number[NS]) {
        surface->shininess = glm_max(entry->numbers[NS], 1);
    }
}

// Inverts Blender's formula, or matches the width of the highlight (Walter et al., 2007).
static float roughness_from_exponent(const MtlEntry *entry) {
    const float exponent = glm_max(entry->numbers[NS], 0);
    return entry->from_blender ? 1 - sqrtf(glm_min(exponent / 1000, 1))
                               : sqrtf(sqrtf(2 / (exponent + 2)));
}

// A map multiplies its factor. As with a black Kd, a factor of 0 beside a map is only the
// exporter's default.
static float pbr_factor(const MtlEntry *entry, NumberKey key, bool has_map, float fallback) {
    const float given = glm_clamp_zo(entry->numbers[key]);
    if (has_map && given == 0) {
        return 1;
    }
    return entry->has_number[key] ? given : fallback;
}

// `found` tells which maps' files exist.
static void fill_surface(const MtlEntry *entry, const bool found[MAP_COUNT], Surface *surface) {
    surface->color = color_factor(entry, KD, MAP_COLOR, surface->color);
    if (entry->maps[MAP_COLOR].name && is_black(surface->color)) {
        surface->color = VEC3(1, 1, 1);
    }
    if (mtl_entry_is_pbr(entry)) {
        surface->shading = SHADING_PBR;
        surface->metallic = pbr_factor(entry, PM, found[MAP_METALLIC], 0);
        surface->roughness =
            pbr_factor(entry, PR, found[MAP_ROUGHNESS],
                       entry->has_number[NS] ? roughness_from_exponent(entry) : surface->roughness);
        mtl_entry_fill_factors(entry, found, surface);
    } else {
        fill_blinn_phong(entry, surface);
    }
    surface->emissive = color_factor(entry, KE, MAP_EMISSIVE, surface->emissive);
    surface->opacity = opacity_of(entry);
    if (entry->maps[MAP_NORMAL].name) {
        surface->normal_strength = entry->maps[MAP_NORMAL].strength;
    }
}

// Returns the expected path for a missing file, so that the texture loader warns about it.
static char *texture_path(const char *name, const char *library_path, const char *model_path,
                          bool *found) {
    char *path;
    if (!locate_file(library_path, name, &path) ||
        (!path && !locate_file(model_path, name, &path))) {
        return NULL;
    }
    *found = path != NULL;
    return path ? path : locate_expected(library_path, name);
}

static const Texture *request_texture(const MtlEntry *entry, MapSlot slot, const char *model_path,
                                      TextureSet *textures, bool *found) {
    const MtlMap *map = &entry->maps[slot];
    Buffer location = {0};
    buffer_printf(&location, "%s:%zu", entry->path, map->line);
    char *path = texture_path(map->name, entry->path, model_path, found);
    // map_Ps holds a linear weight, not a colour.
    const TextureUse use = slot == MAP_SHEEN_COLOR ? TEXTURE_SCALAR : material_slot_use(slot);
    // Only an opacity map is read from its alpha without being asked.
    const bool grey = map->channel == CHANNEL_AUTO && use == TEXTURE_SCALAR && slot != MAP_OPACITY;
    const TextureRequest request = {.path = path,
                                    .use = use,
                                    .alpha = material_slot_request(slot).alpha,
                                    .channel = grey ? CHANNEL_LUMINANCE : map->channel,
                                    .base = map->base,
                                    .gain = map->gain,
                                    .optional = true,
                                    .named_by = location.data};
    const Texture *texture =
        path && !location.failed ? texture_set_request(textures, &request) : NULL;
    *found |= texture && texture->request.supplied;
    free(path);
    buffer_free(&location);
    return texture;
}

bool mtl_material(const MtlEntry *entry, const char *model_path, TextureSet *textures,
                  Material *material, Error *error) {
    *material = material_default();
    bool found[MAP_COUNT] = {0};
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        const bool unused =
            mtl_entry_is_pbr(entry) ? slot == MAP_SPECULAR : map_infos[slot].feature != 0;
        if (entry->maps[slot].name && !unused) {
            material->maps[slot] =
                (Map){request_texture(entry, slot, model_path, textures, &found[slot]),
                      entry->maps[slot].sampling};
            if (!material->maps[slot].texture) {
                return FAIL_MEMORY(error);
            }
        }
    }
    fill_surface(entry, found, &material->surface);
    return true;
}
