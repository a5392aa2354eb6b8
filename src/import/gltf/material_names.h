// Where a glTF material keeps the factors and the maps of its extensions.
#pragma once

#include "asset/material/material.h"

typedef struct {
    const char *extension;
    const char *property; // "a/b" is the member b of the object a.
    size_t offset, width; // In Factors, and in floats.
    float min, max;
} GltfFactorName;

typedef struct {
    const char *extension, *property;
} GltfMapName;

extern const GltfFactorName gltf_factor_names[];
extern const size_t gltf_factor_name_count;

// By MapSlot. The rows of maps that belong to no extension are empty.
extern const GltfMapName gltf_map_names[MAP_COUNT];
