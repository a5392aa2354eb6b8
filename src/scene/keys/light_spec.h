// The scene keys for a light.
#pragma once

#include "scene/keys/rotation_spec.h"

enum { MAX_LIGHTS = 80, MAX_SHADOWED_LIGHTS = 48 };

// In shadow map texels. shadow_filter.glsl explains why such small biases are enough.
#define DEFAULT_SHADOW_BIAS 1.5
#define DEFAULT_SHADOW_SLOPE_BIAS 0.03

// X(NAME, name). The name is the value of a light's "type", and shaders call from_name for it.
#define LIGHT_TYPES(X) X(DIRECTIONAL, directional) X(POINT, point) X(SPOT, spot) X(AREA, area)

#define LIGHT_TYPE(NAME, name) LIGHT_##NAME,
typedef enum { LIGHT_TYPES(LIGHT_TYPE) } LightType;
// The count is not a LightType, so that a switch over the types needs no case for it.
enum { LIGHT_TYPE_COUNT = sizeof((LightType[]){LIGHT_TYPES(LIGHT_TYPE)}) / sizeof(LightType) };
#undef LIGHT_TYPE

typedef enum { SHADOW_HARD, SHADOW_PCF, SHADOW_SOFT } ShadowFilter;

typedef struct {
    Record record;
    LightType type;
    int enabled;
    vec3s position, direction, target;
    const char *look_at, *parent;
    const RotationSpec *orbit;
    vec3s color;
    float intensity;
    vec3s attenuation;
    float inner, outer;
    vec2s size;
    vec3s up; // valid only if given
    float ambient, specular, shininess;
    int shadows;
    float shadow_strength;
    int shadow_size;
    ShadowFilter shadow_filter;
    float shadow_bias, shadow_slope_bias;
    float source_angle, source_radius;

    size_t parent_node, look_at_node; // set by scene_link
} LightSpec;

extern const Table light_table;
extern const char *const light_type_names[];

// Whether the light may cast shadows at some time in the animation.
bool light_may_cast_shadows(const LightSpec *light);

// Whether the light's parent is the camera rather than a node. Valid only after scene_link.
bool light_is_on_camera(const LightSpec *light);
