// The light that arrives at a point: one from_ function for each LightType. Needs lights.glsl.
// Their N is the normal of the side that is lit, or zero if there is no such side.
//
// LIGHT_RUNS lists the frame's lights as RUN(first, end, from_type, shadow_kind, tint_kind, filter),
// for the includer to define RUN.
#include "shadows/shadow.glsl"

// The share of a light that reaches a point. It has a colour only if some caster tints its shadow.
#ifdef TINTED_SHADOWS
#include "shadows/tint.glsl"
#define Visibility vec3
#else
#define Visibility float
#endif

Visibility tint_none(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    return Visibility(1.0);
}

// L points towards the light. `form_factor` is 0 unless it is an area light, whose radiance times
// that is `color`.
struct IncidentLight {
    vec3 L, color;
    float form_factor;
};

IncidentLight from_directional(Light light, vec3 P, vec3 N) {
    return IncidentLight(-light.direction, light.color, 0.0);
}

IncidentLight from_point(Light light, vec3 P, vec3 N) {
    vec3 offset = light.position - P;
    // The floors only keep a point that lies on the light itself from dividing by zero.
    float d = max(length(offset), 1e-18);
    float falloff = max(dot(light.attenuation, vec3(1.0, d, d * d)), 1e-30);
    float edge = d * light.inverse_range; // KHR_lights_punctual's window
    return IncidentLight(offset / d, light.color * (max(1.0 - edge * edge * edge * edge, 0.0) / falloff), 0.0);
}

IncidentLight from_spot(Light light, vec3 P, vec3 N) {
    IncidentLight incident = from_point(light, P, N);
    float cosine = -dot(incident.L, light.direction);
    float ramp = clamp((cosine - light.cos_outer) * light.cone_scale, 0.0, 1.0);
    incident.color *= mix(ramp, ramp * ramp, light.squared_cone);
    return incident;
}

#ifdef AREA_LIGHTS
#include "lighting/area_light.glsl"

// A distant light in the direction of the vector form factor gives the same diffuse light. With
// several samples, each takes one cell of the rectangle, and that stands for the whole.
IncidentLight from_area(Light light, vec3 P, vec3 N) {
    vec3 offset = light.position - P;
    vec3 F = vector_form_factor(offset, light.half_width * light.cell_width, light.half_height * light.cell_height, N);
    float size = length(F), form_factor = max(size / (light.cell_width * light.cell_height), 1e-20);
    bool shines = size > 1e-15 && dot(offset, light.direction) < 0.0;
    return IncidentLight(shines ? F / size : -light.direction, shines ? light.color * form_factor : vec3(0.0), form_factor);
}
#endif

// Applies the light's shadow strength to `lit`, the unshadowed share from a shadow lookup.
Visibility shadow_visibility(Light light, Visibility lit) {
    return mix(Visibility(1.0), lit, light.shadow_strength);
}
