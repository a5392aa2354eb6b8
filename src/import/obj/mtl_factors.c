// Turns Ni, Tf and the statements of MTL's PBR extension into Factors, as their exporters meant
// them.
#include "import/obj/mtl_entry.h"

// Exporters write a Pc, a Ps and an aniso of 0 for materials that have no use for them.
bool mtl_entry_is_pbr(const MtlEntry *entry) {
    return entry->has_number[PR] || entry->has_number[PM] || entry->factors[PC].x > 0 ||
           entry->factors[PS].x > 0 || entry->factors[ANISO].x > 0 ||
           entry->maps[MAP_ROUGHNESS].name || entry->maps[MAP_METALLIC].name ||
           entry->maps[MAP_CLEARCOAT].name || entry->maps[MAP_SHEEN_COLOR].name;
}

// A map multiplies its factor, so 0 beside a map is only the exporter's default.
static float weight(float given, bool has_map) {
    return has_map && given <= 0 ? 1 : glm_clamp_zo(given);
}

// Blender writes Tf only for glass. Maya and 3ds Max write 1 1 1 for every solid surface, and 3ds
// Max repeats the opacity in it. Illumination models 6, 7 and 9 are those of glass.
static bool tf_is_transmission(const MtlEntry *entry) {
    const float illum = entry->numbers[ILLUM];
    const bool repeats_opacity = entry->has_number[D] && entry->numbers[D] < 1;
    const bool habitual = glms_vec3_min(entry->factors[TF]) >= 1;
    return entry->from_blender ||
           (!repeats_opacity && (!habitual || illum == 6 || illum == 7 || illum == 9));
}

// In glTF the base colour tints what is transmitted, so it takes on the hue of Tf.
static void fill_transmission(const MtlEntry *entry, bool has_map, Surface *surface) {
    const vec3s filter =
        tf_is_transmission(entry) ? glms_vec3_clamp(entry->factors[TF], 0, 1) : glms_vec3_zero();
    const float peak = glms_vec3_max(filter);
    surface->factors.transmission = weight(peak, has_map);
    if (peak > 0 && !entry->from_blender) {
        const vec3s hue = glms_vec3_divs(filter, peak);
        const bool has_color = glms_vec3_max(entry->colors[KD]) > 0;
        surface->color = has_color ? glms_vec3_mul(surface->color, hue) : hue;
    }
}

// Exporters write 0 or 1 where there is no index, and the format allows up to 10. Before version
// 4, Blender's default was 1.45, and its index changed nothing but refraction.
static void fill_ior(const MtlEntry *entry, Factors *factors) {
    const float ior = entry->factors[NI].x;
    if (ior > 1 && ior <= 10 && (ior != 1.45F || factors->transmission > 0)) {
        factors->ior = ior;
    }
}

void mtl_entry_fill_factors(const MtlEntry *entry, const bool found[MAP_COUNT], Surface *surface) {
    Factors *factors = &surface->factors;
    fill_transmission(entry, found[MAP_TRANSMISSION], surface);
    fill_ior(entry, factors);
    // Blender's Pc is in the units of Disney's clear coat, of which 4 is a whole layer.
    factors->clearcoat =
        weight(entry->factors[PC].x / (entry->from_blender ? 4.0F : 1.0F), found[MAP_CLEARCOAT]);
    factors->clearcoat_roughness = weight(entry->factors[PCR].x, found[MAP_CLEARCOAT_ROUGHNESS]);
    factors->sheen_color =
        glms_vec3_broadcast(weight(entry->factors[PS].x, found[MAP_SHEEN_COLOR]));
    // MTL has no statement for this, so it takes Blender's default.
    factors->sheen_roughness = factors->sheen_color.x > 0 ? 0.5F : 0;
    factors->anisotropy_strength = glm_clamp_zo(entry->factors[ANISO].x);
    factors->anisotropy_rotation = fmodf(entry->factors[ANISOR].x, 1) * 2 * GLM_PIf;
}
