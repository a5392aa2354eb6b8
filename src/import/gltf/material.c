#include "import/gltf/material.h"

#include "import/gltf/material_names.h"
#include "import/gltf/texture.h"

// Reads a factor into `values`, which is the struct that the factor's offset refers to.
static void read_factor(Gltf *gltf, const json_object *json, const GltfFactorName *factor,
                        void *values) {
    const char *key = NULL;
    const json_object *owner = gltf_name_owner(gltf, json, factor->name, &key);
    float *numbers = (float *)values + factor->offset / sizeof(float);
    if (factor->width == 1) {
        *numbers = gltf_number(gltf, owner, key, *numbers);
    } else {
        gltf_numbers(gltf, owner, key, numbers, factor->width);
    }
}

static TextureRequest request_for(MapSlot slot, AlphaMode mode) {
    TextureRequest request = material_slot_request(slot);
    request.never_heights = request.use == TEXTURE_NORMAL || map_infos[slot].feature;
    if (slot == MAP_COLOR && mode != ALPHA_OPAQUE) {
        request.alpha = mode == ALPHA_MASK ? TEXTURE_ALPHA_AUTO : TEXTURE_ALPHA_BLENDED;
    } else if (request.use == TEXTURE_COLOR) {
        request.alpha = TEXTURE_ALPHA_IGNORED;
    }
    return request;
}

static void read_map(Gltf *gltf, const json_object *json, MapSlot slot, Material *material,
                     UvTransform *transform) {
    const GltfName name = gltf_map_name(slot, material->surface.specular_glossiness);
    if (!name.property) {
        return;
    }
    const char *key = NULL;
    const json_object *owner = gltf_name_owner(gltf, json, name, &key);
    const json_object *info = gltf_read_map(
        gltf, owner, key, request_for(slot, material->surface.alpha_mode), &material->maps[slot]);
    for (size_t i = 0; info && i < COUNT_OF(gltf_transform_names); i++) {
        read_factor(gltf, info, &gltf_transform_names[i], transform);
    }
}

bool gltf_material_is_glossy(Gltf *gltf, const json_object *json) {
    return !gltf_extension(gltf, json, "KHR_materials_unlit") &&
           gltf_extension(gltf, json, GLTF_GLOSSY);
}

// `index` is NO_ITEM for the default material.
static Material read_material(Gltf *gltf, size_t index) {
    static const char *const mode_names[] = {"OPAQUE", "MASK", "BLEND", NULL};
    static const AlphaMode modes[] = {ALPHA_OPAQUE, ALPHA_MASK, ALPHA_BLEND};
    const json_object *json = index == NO_ITEM ? NULL : gltf_item(gltf, "materials", index);
    Material material = material_default();
    Surface *surface = &material.surface;
    material.name = gltf_name(gltf, json);
    surface->alpha_mode = modes[gltf_enum(gltf, json, "alphaMode", mode_names)];
    surface->double_sided = gltf_bool(gltf, json, "doubleSided");
    const bool unlit = gltf_extension(gltf, json, "KHR_materials_unlit");
    surface->shading = unlit ? SHADING_UNLIT : SHADING_PBR;
    surface->specular_glossiness = gltf_material_is_glossy(gltf, json);

    PropertySet set = {.material = material_properties_default()};
    MaterialProperties *properties = &set.material;
    for (size_t i = 0; i < gltf_factor_name_count; i++) {
        if (gltf_workflow_uses(gltf_factor_names[i].name, surface->specular_glossiness)) {
            read_factor(gltf, json, &gltf_factor_names[i], properties);
        }
    }
    // A factor that starts at zero may be animated, and then needs its map or its tangents.
    const GltfAnimated animated = gltf_animated(gltf->animated_materials, index);
    const bool emits = animated.emission || (glms_vec3_max(properties->emissive) > 0 &&
                                             properties->emissive_strength > 0);
    material.animates_anisotropy = animated.anisotropy;
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        if (slot == MAP_COLOR || (!unlit && (slot != MAP_EMISSIVE || emits))) {
            read_map(gltf, json, slot, &material, &properties->transforms[slot]);
        }
    }
    material_properties_apply(properties, &material);
    material.animated = gltf_keep_properties(gltf, animated, &set);
    return material;
}

bool gltf_material(Gltf *gltf, const json_object *object, size_t *index) {
    const size_t wanted = gltf_index(gltf, object, "material", "materials");
    size_t *cached = &gltf->materials[wanted == NO_ITEM ? gltf_count(gltf, "materials") : wanted];
    if (*cached == 0 && !gltf->failed) {
        const Material material = read_material(gltf, wanted);
        if (!ARRAY_PUSH(&gltf->model->materials, material)) {
            return GLTF_FAIL(gltf, NULL, NULL, "out of memory");
        }
        *cached = gltf->model->materials.count;
    }
    *index = *cached - 1;
    return !gltf->failed;
}
