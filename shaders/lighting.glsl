// Sums the lights on a surface.
#include "incoming.glsl"

// What the material's colour, specular colour and ambient colour get multiplied by.
struct Reflected {
    vec3 diffuse, specular, ambient;
};

void add_light(inout Reflected sum, Light source, Point point, Incoming incoming, float lit) {
    float NdotL = max(dot(point.N, incoming.L), 0.0);
#if defined LIGHT_RULE_MAX && defined RECEIVES
    // Under this rule a shadow dims the ambient share too, and the far side of a thing is in shadow.
    lit *= float(dot(point.smooth_N, incoming.L) > 0.0);
    sum.ambient += incoming.color * source.shares.x * visibility_of(source, lit);
#else
    sum.ambient += incoming.color * source.shares.x;
#endif
    vec3 light = incoming.color * visibility_of(source, lit);
#ifdef NORMAL_MAP
    // Bumps cannot catch light that comes from behind the surface.
    light *= clamp(dot(point.smooth_N, incoming.L) * 20.0, 0.0, 1.0);
#endif
    sum.diffuse += light * NdotL;
#ifdef SPECULAR
#ifdef PHONG
    float alignment = dot(reflect(-incoming.L, point.N), point.V); // Phong, 1975
#else
    vec3 H = incoming.L + point.V; // Blinn, 1977
    float alignment = dot(point.N, H) * inversesqrt(max(dot(H, H), 1e-12));
#endif
    float shininess = source.shares.z > 0.0 ? source.shares.z : u_specular.a;
    // The classic highlight ends in a hard line where N.L reaches 0; this fades its last 6 degrees.
    sum.specular += light * (pow(clamp(alignment, 1e-12, 1.0), shininess) * min(NdotL * 10.0, 1.0) * source.shares.y);
#endif
}

Reflected sum_lights(Point point) {
    vec3 studio = mix(u_ground.rgb, u_sky.rgb, dot(point.N, u_up.xyz) * 0.5 + 0.5);
    Reflected sum = Reflected(studio, vec3(0.0), vec3(0.0));
#define RUN(first, end, from_type, shadow_kind, filter_kind)                                       \
    for (int i = first; i < end; i++) {                                                            \
        Incoming incoming = from_type(u_lights[i], point.P);                                       \
        add_light(sum, u_lights[i], point, incoming, shadow_kind(filter_kind, u_lights[i], point, incoming.L)); \
    }
    LIGHT_RUNS
#ifdef LIGHT_RULE_MAX
    sum.diffuse = max(min(sum.diffuse + sum.ambient, 1.0), u_ambient_light.rgb);
    sum.ambient = vec3(0.0);
#else
    sum.ambient += u_ambient_light.rgb;
#endif
    return sum;
}
