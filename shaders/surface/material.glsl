// A material's values and maps.
#define VARYING in
#include "surface/varyings.glsl"

uniform vec4 u_color; // a: opacity
uniform vec3 u_ambient;
uniform vec4 u_specular; // a: shininess
uniform vec3 u_emissive;
uniform vec4 u_cutoffs; // The alpha cutoff, and the black key as linear light.
uniform float u_normal_strength;
uniform vec4 u_pbr; // metallic, roughness, occlusion strength
uniform vec4 u_map_transforms[2 * MAP_COUNT]; // Two rows for each map; w is the sign of its scale.

// The samples spread over the pixel, so each can read a finer mipmap level.
#define MANY_SAMPLES_LOD_BIAS (-1.5)

#ifdef TEXEL_POOL
#include "surface/texel_pool.glsl"
#endif
// Declares a slot and a sampler for each material map, such as MAP_COLOR and u_color_map.
#include "generated/material_maps"

vec4 map_row(int slot, int row) {
#ifdef NO_UV_TRANSFORMS
    return row == 0 ? vec4(1.0, 0.0, 0.0, 1.0) : vec4(0.0, -1.0, 1.0, 1.0);
#else
    return u_map_transforms[2 * slot + row];
#endif
}

vec2 map_uv(int slot, vec2 uv) {
    vec3 at = vec3(uv, 1.0);
    return vec2(dot(map_row(slot, 0).xyz, at), dot(map_row(slot, 1).xyz, at));
}

// For each map that the material has, a macro such as COLOR_MAP names the UVs to sample it at.
vec4 sample_map(sampler2D map, int slot, vec2 uv) {
#ifdef MANY_SAMPLES
    return texture(map, map_uv(slot, uv), MANY_SAMPLES_LOD_BIAS);
#else
    return texture(map, map_uv(slot, uv));
#endif
}

#ifdef TEXEL_POOL
vec4 sample_map(PooledMap map, int slot, vec2 uv) {
    return pool_texture(map, slot, map_uv(slot, uv));
}
#endif

// What the colour map and the vertex colours multiply the material's colours and opacity by.
vec4 material_tint() {
    vec4 tint = vec4(1.0);
#ifdef COLOR_MAP
    vec4 texel = sample_map(u_color_map, MAP_COLOR, COLOR_MAP);
    tint = texel;
#ifdef MEAN_COLOR
    tint.rgb = textureLod(u_color_map, vec2(0.5), 16.0).rgb;
#endif
#endif
#ifdef OPACITY_MAP
    tint.a = sample_map(u_opacity_map, MAP_OPACITY, OPACITY_MAP).r;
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
    return u_specular.rgb * sample_map(u_specular_map, MAP_SPECULAR, SPECULAR_MAP).rgb;
#else
    return u_specular.rgb;
#endif
}

vec3 material_emissive() {
#if !defined EMISSIVE
    return vec3(0.0);
#elif defined EMISSIVE_MAP
    return u_emissive * sample_map(u_emissive_map, MAP_EMISSIVE, EMISSIVE_MAP).rgb;
#else
    return u_emissive;
#endif
}

vec3 material_ambient() {
#ifdef HAS_AMBIENT_COLOR
    return u_ambient;
#else
    return u_color.rgb;
#endif
}

vec2 material_metallic_roughness() {
    vec2 factors = u_pbr.xy;
#ifdef METALLIC_ROUGHNESS_MAP
    factors *= sample_map(u_metallic_roughness_map, MAP_METALLIC_ROUGHNESS, METALLIC_ROUGHNESS_MAP).bg;
#else
#ifdef METALLIC_MAP
    factors.x *= sample_map(u_metallic_map, MAP_METALLIC, METALLIC_MAP).r;
#endif
#ifdef ROUGHNESS_MAP
    factors.y *= sample_map(u_roughness_map, MAP_ROUGHNESS, ROUGHNESS_MAP).r;
#endif
#endif
    return factors;
}

float material_occlusion() {
#ifdef OCCLUSION_MAP
    return mix(1.0, sample_map(u_occlusion_map, MAP_OCCLUSION, OCCLUSION_MAP).r, u_pbr.z);
#else
    return 1.0;
#endif
}

#ifdef HAS_TANGENT
// `N` is the front side's unit normal. Interpolation skews the tangent, so it is made orthogonal first.
mat3 tangent_frame(vec3 N) {
    vec3 T = v_tangent.xyz - N * dot(N, v_tangent.xyz);
    T *= inversesqrt(max(dot(T, T), 1e-30));
    return mat3(T, cross(N, T) * sign(v_tangent.w), N);
}

// Bends the front side's normal by a texel of the normal map in `slot`.
vec3 mapped_normal(vec3 N, vec4 stored, int slot, float strength) {
    mat3 axes = tangent_frame(N);
    vec3 texel = stored.xyz * 2.0 - 1.0;
    // A picture that is mirrored, by a negative scale, slopes the other way.
    vec2 slope = texel.xy * strength * vec2(map_row(slot, 0).w, map_row(slot, 1).w);
    return normalize(axes[0] * slope.x + axes[1] * slope.y + N * max(texel.z, 1e-3));
}
#endif

#ifdef NORMAL_MAP
vec3 material_normal(vec3 N) {
    return mapped_normal(N, sample_map(u_normal_map, MAP_NORMAL, NORMAL_MAP), MAP_NORMAL, u_normal_strength);
}
#endif
