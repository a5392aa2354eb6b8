// The values of glTF's material extensions at the point being shaded. Needs material.glsl.

// Defines a macro for each member of Factors, such as factor_ior.
#include "generated/material_factors"

float material_transmission() {
    float value = factor_transmission;
#ifdef TRANSMISSION_MAP
    value *= sample_map(u_transmission_map, MAP_TRANSMISSION, TRANSMISSION_MAP).r;
#endif
    return value;
}

float material_specular_factor() {
    float value = factor_specular_factor;
#ifdef SPECULAR_FACTOR_MAP
    value *= sample_map(u_specular_factor_map, MAP_SPECULAR_FACTOR, SPECULAR_FACTOR_MAP).r;
#endif
    return value;
}

float material_clearcoat() {
    float value = factor_clearcoat;
#ifdef CLEARCOAT_MAP
    value *= sample_map(u_clearcoat_map, MAP_CLEARCOAT, CLEARCOAT_MAP).r;
#endif
    return value;
}

float material_clearcoat_roughness() {
    float value = factor_clearcoat_roughness;
#ifdef CLEARCOAT_ROUGHNESS_MAP
    value *= sample_map(u_clearcoat_roughness_map, MAP_CLEARCOAT_ROUGHNESS, CLEARCOAT_ROUGHNESS_MAP).r;
#endif
    return value;
}

float material_sheen_roughness() {
    float value = factor_sheen_roughness;
#ifdef SHEEN_ROUGHNESS_MAP
    value *= sample_map(u_sheen_roughness_map, MAP_SHEEN_ROUGHNESS, SHEEN_ROUGHNESS_MAP).r;
#endif
    return value;
}

float material_iridescence() {
    float value = factor_iridescence;
#ifdef IRIDESCENCE_MAP
    value *= sample_map(u_iridescence_map, MAP_IRIDESCENCE, IRIDESCENCE_MAP).r;
#endif
    return value;
}

float material_diffuse_transmission() {
    float value = factor_diffuse_transmission;
#ifdef DIFFUSE_TRANSMISSION_MAP
    value *= sample_map(u_diffuse_transmission_map, MAP_DIFFUSE_TRANSMISSION, DIFFUSE_TRANSMISSION_MAP).r;
#endif
    return value;
}

float material_glossiness() {
    float value = factor_glossiness;
#ifdef GLOSSINESS_MAP
    value *= sample_map(u_glossiness_map, MAP_GLOSSINESS, GLOSSINESS_MAP).r;
#endif
    return value;
}

vec3 material_specular_color() {
    vec3 value = factor_specular_color;
#ifdef SPECULAR_COLOR_MAP
    value *= sample_map(u_specular_color_map, MAP_SPECULAR_COLOR, SPECULAR_COLOR_MAP).rgb;
#endif
    return value;
}

vec3 material_sheen_color() {
    vec3 value = factor_sheen_color;
#ifdef SHEEN_COLOR_MAP
    value *= sample_map(u_sheen_color_map, MAP_SHEEN_COLOR, SHEEN_COLOR_MAP).rgb;
#endif
    return value;
}

vec3 material_diffuse_transmission_color() {
    vec3 value = factor_diffuse_transmission_color;
#ifdef DIFFUSE_TRANSMISSION_COLOR_MAP
    value *= sample_map(u_diffuse_transmission_color_map, MAP_DIFFUSE_TRANSMISSION_COLOR, DIFFUSE_TRANSMISSION_COLOR_MAP).rgb;
#endif
    return value;
}

// In scene units.
float material_thickness() {
#ifndef VOLUME
    return 0.0;
#elif defined THICKNESS_MAP
    return factor_thickness * v_scale * sample_map(u_thickness_map, MAP_THICKNESS, THICKNESS_MAP).r;
#else
    return factor_thickness * v_scale;
#endif
}

// The share of the light that is left after this distance inside, by Beer's law.
vec3 material_attenuation(float distance) {
#ifdef VOLUME
    float steps = factor_attenuation_distance > 0.0 ? distance / factor_attenuation_distance : 0.0;
    return pow(clamp(factor_attenuation_color, 1e-20, 1.0), vec3(steps));
#else
    return vec3(1.0);
#endif
}

// In nanometres.
float material_film_thickness() {
#ifdef IRIDESCENCE_THICKNESS_MAP
    float share = sample_map(u_iridescence_thickness_map, MAP_IRIDESCENCE_THICKNESS, IRIDESCENCE_THICKNESS_MAP).r;
    return mix(factor_iridescence_thickness_minimum, factor_iridescence_thickness_maximum, share);
#else
    return factor_iridescence_thickness_maximum;
#endif
}

// The direction in tangent space, and the strength.
vec3 material_anisotropy() {
    vec3 value = vec3(1.0, 0.0, factor_anisotropy_strength);
#ifdef ANISOTROPY_MAP
    vec3 texel = sample_map(u_anisotropy_map, MAP_ANISOTROPY, ANISOTROPY_MAP).rgb;
    value = vec3(texel.rg * 2.0 - 1.0, value.z * texel.b);
#endif
    float c = cos(factor_anisotropy_rotation), s = sin(factor_anisotropy_rotation);
    return vec3(mat2(c, s, -s, c) * value.xy, value.z);
}
