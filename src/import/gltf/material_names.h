// Where a glTF material keeps its factors and its maps.
#pragma once

#include "asset/animation/properties.h"
#include "import/gltf/reader.h"

#define GLTF_GLOSSY "KHR_materials_pbrSpecularGlossiness"

typedef struct {
    const char *extension; // NULL for a core property.
    const char *property;  // "a/b" is the member b of the object a.
} GltfName;

typedef struct {
    GltfName name;
    size_t offset, width; // In bytes, and in floats.
} GltfFactorName;

#define GLTF_FACTOR(Type, member, extension, property)                                             \
    {                                                                                              \
        {extension, property}, offsetof(Type, member),                                             \
            sizeof(((Type *)NULL)->member) / (sizeof(float))                                       \
    }

// The members of MaterialProperties, apart from its transforms.
extern const GltfFactorName gltf_factor_names[];
extern const size_t gltf_factor_name_count;

// The members of UvTransform, as a map's textureInfo names them.
extern const GltfFactorName gltf_transform_names[3];

// `glossy` tells whether the material has the specular-glossiness workflow. The name's property is
// NULL if such a material has no such map.
GltfName gltf_map_name(MapSlot slot, bool glossy);

// Whether a material's workflow has any use for a property. Where a material has both workflows,
// metallic-roughness is only the fallback.
bool gltf_workflow_uses(GltfName name, bool glossy);

// Returns the object within `json` that holds the property, or NULL, and sets *key to the
// property's name in that object.
const json_object *gltf_name_owner(Gltf *gltf, const json_object *json, GltfName name,
                                   const char **key);
