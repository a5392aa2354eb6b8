// A material's values and maps. The u_map_transforms follow MapSlot in material.h.
#define VARYING in
#include "varyings.glsl"

uniform vec4 u_color; // a: opacity
uniform vec3 u_ambient;
uniform vec4 u_specular; // a: shininess
uniform vec3 u_emissive;
uniform vec4 u_cutoffs; // opacity, and the black key as linear light
uniform float u_normal_strength;
uniform vec4 u_map_transforms[5]; // xy: scale, zw: offset
uniform sampler2D u_color_map, u_specular_map, u_emissive_map, u_opacity_map, u_normal_map;

#define SAMPLE(map, slot) texture(map, v_uv * u_map_transforms[slot].xy + u_map_transforms[slot].zw)

// What the colour map and the vertex colours multiply the material's colours and opacity by.
vec4 material_tint() {
    vec4 tint = vec4(1.0);
#ifdef COLOR_MAP
    vec4 texel = SAMPLE(u_color_map, 0);
    tint = texel;
#ifdef MEAN_COLOR
    tint.rgb = textureLod(u_color_map, vec2(0.5), 16.0).rgb;
#endif
#endif
#ifdef OPACITY_MAP
    tint.a = SAMPLE(u_opacity_map, 3).r;
#endif
#if defined BLACK_KEY && defined COLOR_MAP
    tint.a *= step(u_cutoffs.y, dot(texel.rgb, vec3(0.2126, 0.7152, 0.0722)));
#endif
#ifdef HAS_COLOR
    tint *= v_color;
#endif
    return tint;
}

vec3 material_specular() {
#ifdef SPECULAR_MAP
    return u_specular.rgb * SAMPLE(u_specular_map, 1).rgb;
#else
    return u_specular.rgb;
#endif
}

vec3 material_emissive() {
#ifdef EMISSIVE_MAP
    return u_emissive * SAMPLE(u_emissive_map, 2).rgb;
#else
    return u_emissive;
#endif
}

#ifdef NORMAL_MAP
// `N` is the front side's unit normal. Interpolation skews the tangent, so it is squared up first.
vec3 material_normal(vec3 N) {
    vec3 T = v_tangent.xyz - N * dot(N, v_tangent.xyz);
    T *= inversesqrt(max(dot(T, T), 1e-30));
    vec3 B = cross(N, T) * sign(v_tangent.w);
    vec3 texel = SAMPLE(u_normal_map, 4).xyz * 2.0 - 1.0;
    // A picture that is mirrored, by a negative scale, slopes the other way.
    vec2 slope = texel.xy * u_normal_strength * sign(u_map_transforms[4].xy) * vec2(1.0, -1.0);
    return normalize(T * slope.x + B * slope.y + N * max(texel.z, 1e-3));
}
#endif
