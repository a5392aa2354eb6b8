// A material, as a scene describes it.
#pragma once

#include "asset/material/material.h"
#include "scene/schema/record.h"

typedef struct {
    Record record;
    const char *file;
    Sampling sampling;
    TextureChannel channel;
} MapSpec;

typedef struct {
    Record record;
    Surface surface;
    vec2s tiling;
    const MapSpec *maps[MAP_COUNT];
    const struct AdjustmentBase *base; // NULL, except as adjustment_apply describes.
} MaterialSpec;

extern const Table material_table;
extern const char *const shading_names[];

// Whether the material has a key that only PBR shading uses.
bool material_asks_for_pbr(const MaterialSpec *spec);

// Whether the material or one of its maps has an animated value.
bool material_is_animated(const MaterialSpec *spec);

// Requests the map's file for use in `slot`. Returns NULL when memory runs out.
const Texture *map_request_texture(const MapSpec *map, MapSlot slot, TextureSet *textures);

// Makes the material with the values of its first keyframes, and requests its textures.
bool material_from_spec(const MaterialSpec *spec, TextureSet *textures, Material *material,
                        Error *error);

// Updates a material that was made from `spec` to its values at `time`.
void material_animate(const MaterialSpec *spec, double time, Material *material);
