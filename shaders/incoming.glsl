// The light of each type as it arrives at a point. Needs lights.glsl.
//
// LIGHT_RUNS lists the frame's lights as RUN(first, end, from_type, shadow_kind, filter), for the
// includer to define RUN.
#include "shadow.glsl"

// L points towards its source.
struct Incoming {
    vec3 L, color;
};

Incoming from_directional(Light light, vec3 P) {
    return Incoming(-light.direction.xyz, light.color.rgb);
}

Incoming from_point(Light light, vec3 P) {
    vec3 offset = light.position - P;
    // The floors only keep a point that lies on the light itself from dividing by zero.
    float d = max(length(offset), 1e-18);
    float falloff = max(dot(light.attenuation.xyz, vec3(1.0, d, d * d)), 1e-30);
    float edge = d * light.attenuation.w; // KHR_lights_punctual's window
    return Incoming(offset / d, light.color.rgb * (max(1.0 - edge * edge * edge * edge, 0.0) / falloff));
}

Incoming from_spot(Light light, vec3 P) {
    Incoming incoming = from_point(light, P);
    float cosine = -dot(incoming.L, light.direction.xyz);
    float ramp = clamp((cosine - light.direction.w) * light.color.w, 0.0, 1.0);
    incoming.color *= mix(ramp, ramp * ramp, light.shares.w);
    return incoming;
}

// What is left of a light where `lit` of it gets past the casters.
float visibility_of(Light light, float lit) {
    return mix(1.0, lit, light.shadow_strength);
}
