// Sums the lights at a point. LIGHT_RUNS lists them as RUN(first, end, type, shadow kind).
#include "shadow.glsl"

// Light as it arrives: L points towards its source.
struct Incoming {
    vec3 L, color;
};

Incoming from_directional(Light light, vec3 P) {
    return Incoming(-light.direction.xyz, light.color.rgb);
}

Incoming from_point(Light light, vec3 P) {
    vec3 offset = light.position.xyz - P;
    // The floors only keep a point that lies on the light itself from dividing by zero.
    float d = max(length(offset), 1e-18);
    float falloff = max(dot(light.attenuation.xyz, vec3(1.0, d, d * d)), 1e-30);
    return Incoming(offset / d, light.color.rgb / falloff);
}

Incoming from_spot(Light light, vec3 P) {
    Incoming incoming = from_point(light, P);
    float cosine = -dot(incoming.L, light.direction.xyz);
    incoming.color *= clamp((cosine - light.direction.w) * light.color.w, 0.0, 1.0);
    return incoming;
}

// What the material's colour and its specular colour get multiplied by.
struct Reflected {
    vec3 diffuse, specular;
};

void add_light(inout Reflected sum, Point point, Incoming incoming, float visibility) {
    float NdotL = max(dot(point.N, incoming.L), 0.0);
#ifdef NORMAL_MAP
    // Bumps cannot catch light that comes from behind the surface.
    visibility *= clamp(dot(point.smooth_N, incoming.L) * 20.0, 0.0, 1.0);
#endif
    vec3 light = incoming.color * visibility;
    sum.diffuse += light * NdotL;
#ifdef SPECULAR
#ifdef PHONG
    float alignment = dot(reflect(-incoming.L, point.N), point.V); // Phong, 1975
#else
    vec3 H = incoming.L + point.V; // Blinn, 1977
    float alignment = dot(point.N, H) * inversesqrt(max(dot(H, H), 1e-12));
#endif
    // The classic highlight ends in a hard line where N.L reaches 0; this fades its last 6 degrees.
    sum.specular += light * pow(clamp(alignment, 1e-12, 1.0), u_specular.a) * min(NdotL * 10.0, 1.0);
#endif
}

Reflected sum_lights(Point point) {
    vec3 studio = mix(u_ground.rgb, u_sky.rgb, dot(point.N, u_up.xyz) * 0.5 + 0.5);
    Reflected sum = Reflected(studio, vec3(0.0));
#define RUN(first, end, from_type, shadow_kind)                                                    \
    for (int i = first; i < end; i++) {                                                            \
        Incoming incoming = from_type(u_lights[i], point.P);                                       \
        add_light(sum, point, incoming, shadow_kind(u_lights[i], point, incoming.L));              \
    }
    LIGHT_RUNS
    return sum;
}
