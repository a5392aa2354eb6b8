// The light that arrives at a point: one from_ function for each LightType. Needs lights.glsl.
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

// L points towards the light.
struct IncidentLight {
    vec3 L, color;
};

IncidentLight from_directional(Light light, vec3 P) {
    return IncidentLight(-light.direction, light.color);
}

IncidentLight from_point(Light light, vec3 P) {
    vec3 offset = light.position - P;
    // The floors only keep a point that lies on the light itself from dividing by zero.
    float d = max(length(offset), 1e-18);
    float falloff = max(dot(light.attenuation, vec3(1.0, d, d * d)), 1e-30);
    float edge = d * light.inverse_range; // KHR_lights_punctual's window
    return IncidentLight(offset / d, light.color * (max(1.0 - edge * edge * edge * edge, 0.0) / falloff));
}

IncidentLight from_spot(Light light, vec3 P) {
    IncidentLight incident = from_point(light, P);
    float cosine = -dot(incident.L, light.direction);
    float ramp = clamp((cosine - light.cos_outer) * light.cone_scale, 0.0, 1.0);
    incident.color *= mix(ramp, ramp * ramp, light.squared_cone);
    return incident;
}

// Applies the light's shadow strength to `lit`, the unshadowed share from a shadow lookup.
Visibility shadow_visibility(Light light, Visibility lit) {
    return mix(Visibility(1.0), lit, light.shadow_strength);
}
