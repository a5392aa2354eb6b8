#include "asset/animation/properties.h"

static float nonnegative(float value) {
    return glm_clamp(value, 0, MAX_PROPERTY);
}

static float bounded(float value) {
    return glm_clamp(value, -MAX_PROPERTY, MAX_PROPERTY);
}

void camera_properties_apply(const CameraProperties *properties, ModelCamera *camera) {
    camera->near = nonnegative(properties->znear);
    camera->far = nonnegative(properties->zfar);
    if (camera->orthographic) {
        camera->half_height = glm_clamp(fabsf(properties->ymag), 1 / MAX_PROPERTY, MAX_PROPERTY);
        camera->aspect = fabsf(properties->xmag) / camera->half_height;
    } else {
        camera->half_height = tanf(glm_clamp(properties->yfov, 1 / MAX_PROPERTY, glm_rad(179)) / 2);
        camera->aspect = properties->aspect_ratio;
    }
    camera->aspect = glm_clamp(camera->aspect, 0, 1e4F);
}

void light_properties_apply(const LightProperties *properties, ModelLight *light) {
    light->color = glms_vec3_clamp(properties->color, 0, 1);
    light->intensity = nonnegative(properties->intensity);
    light->range = light->type == MODEL_LIGHT_DIRECTIONAL ? 0 : nonnegative(properties->range);
    light->outer = glm_clamp(properties->outer, 0, GLM_PI_2f);
    light->inner = glm_clamp(properties->inner, 0, light->outer);
}

MaterialProperties material_properties_default(void) {
    MaterialProperties properties = {.color = {1, 1, 1, 1},
                                     .specular = {{1, 1, 1}},
                                     .metallic = 1,
                                     .roughness = 1,
                                     .occlusion_strength = 1,
                                     .normal_scale = 1,
                                     .emissive_strength = 1,
                                     .alpha_cutoff = 0.5F,
                                     .factors = material_default().surface.factors};
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        properties.transforms[slot].scale = (vec2s){{1, 1}};
    }
    return properties;
}

// gnomon's v points up, so the offset is converted.
static void apply_transform(const UvTransform *transform, Sampling *sampling) {
    sampling->scale = (vec2s){{bounded(transform->scale.x), bounded(transform->scale.y)}};
    sampling->turn = bounded(transform->rotation);
    const double turn = sampling->turn;
    sampling->offset =
        (vec2s){{(float)(bounded(transform->offset.x) + sin(turn) * sampling->scale.y),
                 (float)(1.0 - bounded(transform->offset.y) - cos(turn) * sampling->scale.y)}};
}

#define CLAMP_float glm_clamp
#define CLAMP_vec3s glms_vec3_clamp
#define CLAMP_FACTOR(type, name, value, low, high, ...)                                            \
    .name = CLAMP_##type(factors.name, (float)(low), (float)(high)),

static Factors clamp_factors(Factors factors) {
    // KHR_materials_ior uses 0 for an infinite index.
    factors.ior = factors.ior == 0 ? INFINITY : factors.ior;
    return (Factors){MATERIAL_FACTORS(CLAMP_FACTOR)};
}

void material_properties_apply(const MaterialProperties *properties, Material *material) {
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        if (material->maps[slot].texture) {
            // The specular and glossiness maps are channels of one glTF texture.
            apply_transform(&properties->transforms[slot == MAP_GLOSSINESS ? MAP_SPECULAR : slot],
                            &material->maps[slot].sampling);
        }
    }
    Surface *surface = &material->surface;
    const float *color = properties->color;
    surface->color = glms_vec3_clamp(VEC3(color[0], color[1], color[2]), 0, 1);
    surface->opacity = surface->alpha_mode == ALPHA_OPAQUE ? 1 : glm_clamp_zo(color[3]);
    surface->alpha_cutoff = bounded(properties->alpha_cutoff);
    if (surface->shading == SHADING_UNLIT) {
        return;
    }
    if (surface->specular_glossiness) {
        surface->specular = glms_vec3_clamp(properties->specular, 0, 1);
    } else {
        surface->metallic = glm_clamp_zo(properties->metallic);
        surface->roughness = glm_clamp_zo(properties->roughness);
    }
    surface->occlusion_strength = glm_clamp_zo(properties->occlusion_strength);
    surface->normal_strength = bounded(properties->normal_scale);
    for (int i = 0; i < 3; i++) {
        surface->emissive.raw[i] = nonnegative(bounded(properties->emissive.raw[i]) *
                                               bounded(properties->emissive_strength));
    }
    surface->factors = clamp_factors(properties->factors);
}
