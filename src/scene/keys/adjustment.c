#include "scene/keys/adjustment.h"

#include "scene/schema/track.h"

#include <string.h>

// Copies the given keys that are stored in the record's member at `offset` to `target`, which has
// that member's type.
static void copy_given(const Record *record, size_t offset, void *target, size_t size) {
    for (size_t i = 0; i < record->table->field_count; i++) {
        const Field *field = &record->table->fields[i];
        if (record_has_field(record, i) && field->offset >= offset &&
            field->offset < offset + size) {
            memcpy((char *)target + (field->offset - offset), (const char *)record + field->offset,
                   (size_t)field_width(field) * sizeof(float));
        }
    }
}

static void adjust_maps(const MaterialSpec *spec, const AdjustmentBase *base, double time,
                        Map *maps) {
    // The combined map would hide a separate one.
    if (base->textures[MAP_METALLIC] || base->textures[MAP_ROUGHNESS]) {
        maps[MAP_METALLIC_ROUGHNESS].texture = NULL;
    }
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        Map *map = &maps[slot];
        if (base->textures[slot]) {
            *map = (Map){base->textures[slot],
                         map->texture ? map->sampling : material_default().maps[slot].sampling};
        }
        if (spec->maps[slot]) {
            MapSpec now = *spec->maps[slot];
            record_animate(&now.record, time);
            copy_given(&now.record, offsetof(MapSpec, sampling), &map->sampling, sizeof(Sampling));
            if (GIVEN(&now, sampling.wrap[0])) {
                map->sampling.wrap[1] = map->sampling.wrap[0];
            }
        } else if (GIVEN(spec, maps[slot])) {
            map->texture = NULL;
        }
        map->sampling.scale = glms_vec2_mul(map->sampling.scale, spec->tiling);
    }
}

// A factor that gains a map becomes 1, as in any material, so that the map shows as it is. One that
// loses its map takes its default if it was 1, or else a lamp would glow white all over.
static void refit_factors(const Material *before, Material *after) {
    const vec3s ones = VEC3(1, 1, 1);
    const Surface defaults = material_default().surface;
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        const MapSlot other =
            slot == MAP_METALLIC || slot == MAP_ROUGHNESS ? MAP_METALLIC_ROUGHNESS : slot;
        const bool had_map = before->maps[slot].texture || before->maps[other].texture;
        const bool has_map = after->maps[slot].texture || after->maps[other].texture;
        const size_t size = map_infos[slot].factor_width * sizeof(float);
        char *factor = (char *)&after->surface + map_infos[slot].factor_offset;
        vec3s value = ones;
        memcpy(value.raw, factor, size);
        if (has_map && !had_map) {
            memcpy(factor, ones.raw, size);
        } else if (had_map && !has_map && glms_vec3_eq(value, 1)) {
            memcpy(factor, (const char *)&defaults + map_infos[slot].factor_offset, size);
        }
    }
}

// `material` is the base's material as it is at `time`.
static void adjust(const MaterialSpec *adjustment, const AdjustmentBase *base, double time,
                   Material *material) {
    const Material before = *material;
    MaterialSpec spec = *adjustment;
    record_animate(&spec.record, time);
    adjust_maps(&spec, base, time, material->maps);
    refit_factors(&before, material);

    // These settings of the file would otherwise keep a given key from showing.
    Surface *surface = &material->surface;
    if (material_asks_for_pbr(&spec)) {
        surface->shading = SHADING_PBR;
    }
    if (GIVEN(&spec, surface.factors.glossiness) || base->textures[MAP_GLOSSINESS]) {
        surface->specular_glossiness = true;
    } else if (surface->specular_glossiness && GIVEN(&spec, surface.metallic)) {
        surface->specular_glossiness = false;
        surface->roughness = 1 - surface->factors.glossiness;
    } else if (surface->specular_glossiness && GIVEN(&spec, surface.roughness)) {
        surface->factors.glossiness = 1 - spec.surface.roughness;
    }
    if (spec.surface.opacity < 1 || spec.surface.black_key > 0 || base->textures[MAP_OPACITY]) {
        surface->alpha_mode = ALPHA_AUTO;
    }
    if (GIVEN(&spec, surface.color)) {
        surface->ambient = material_default().surface.ambient;
    }
    copy_given(&spec.record, offsetof(MaterialSpec, surface), surface, sizeof *surface);
}

bool adjustment_apply(const MaterialSpec *adjustment, TextureSet *textures, Arena *arena,
                      Material *material, const MaterialSpec **animator, Error *error) {
    AdjustmentBase base = {*material, *animator};
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        const MapSpec *map = adjustment->maps[slot];
        if (map && !map->file && GIVEN(map, channel)) {
            return FAIL_KEY(map, "channel", error,
                            "is chosen when a picture is read, so give \"file\" too");
        }
        if (map && map->file) {
            base.textures[slot] = map_request_texture(map, slot, textures);
            if (!base.textures[slot]) {
                return FAIL_MEMORY(error);
            }
        }
    }
    adjust(adjustment, &base, 0, material);
    if (!*animator && !material_is_animated(adjustment)) {
        return true;
    }
    AdjustmentBase *kept = arena_alloc(arena, 1, sizeof *kept);
    MaterialSpec *bound = arena_alloc(arena, 1, sizeof *bound);
    if (!kept || !bound) {
        return FAIL_MEMORY(error);
    }
    *kept = base;
    *bound = *adjustment;
    bound->base = kept;
    *animator = bound;
    return true;
}

void adjustment_animate(const MaterialSpec *animator, double time, Material *material) {
    const AdjustmentBase *base = animator->base;
    if (!base) {
        material_animate(animator, time, material);
        return;
    }
    *material = base->material;
    if (base->spec) {
        adjustment_animate(base->spec, time, material);
    }
    adjust(animator, base, time, material);
}
