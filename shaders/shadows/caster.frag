// Draws a caster into a tint map, whose texels tint.glsl describes: with CLEAR_PART, the light that
// it passes, and otherwise the places where it passes none. Those go into shadow maps too.
#include "surface/material.glsl"
#include "surface/extensions.glsl"

out vec4 o_texel;

// The share of the covered area that is glass.
float glass_share() {
#if !defined TRANSMISSION
    return 0.0;
#elif defined SPECULAR_GLOSSINESS
    vec3 F0 = min(material_specular(), 1.0);
    return material_transmission() * (1.0 - max(F0.r, max(F0.g, F0.b)));
#else
    return material_transmission() * (1.0 - material_metallic_roughness().x);
#endif
}

#if defined CLEAR_PART && defined TRANSMISSION
uniform mat4 u_projection;

// Each vector is scaled first, because in a tiny or a huge scene its square would be out of range.
vec3 direction_of(vec3 v) {
    return normalize(v / max(abs(v.x) + abs(v.y) + abs(v.z), 1e-36) + 1e-12);
}

// The share of the light that is not reflected, by Schlick's approximation.
float unreflected() {
#ifdef PERSPECTIVE
    vec3 L = v_position;
#else
    vec3 L = transpose(u_projection)[2].xyz;
#endif
#ifdef FLAT
    vec3 N = cross(direction_of(dFdx(v_position)), direction_of(dFdy(v_position)));
#else
    vec3 N = v_normal.xyz;
#endif
    float x = max(1.0 - abs(dot(direction_of(N), direction_of(L))), 0.0), r = (factor_ior - 1.0) / (factor_ior + 1.0);
#ifdef SPECULAR_GLOSSINESS
    r = 0.0; // glass_share has taken off the reflectance.
#endif
    return 1.0 - factor_specular_factor * mix(r * r, 1.0, x * x * x * x * x);
}
#endif

void main() {
    vec4 color = u_color * material_tint();
    float coverage = 1.0;
#if defined ALPHA_MASK
    if (color.a < u_cutoffs.x) discard;
#elif defined ALPHA_BLEND
    coverage = clamp(color.a, 0.0, 1.0);
#endif
#ifdef HALF_CLEAR
    float glass = glass_share();
    bool solid = 1.0 - coverage * (1.0 - glass) < 0.002;
#endif

#ifdef CLEAR_PART
    if (solid || coverage == 0.0) discard;
    color = clamp(color, 0.0, 1.0);
#ifdef TRANSMISSION
    vec3 passed = color.rgb * material_attenuation(material_thickness()) * glass;
#if defined VOLUME && !defined PLANAR
    passed = sqrt(passed); // The material describes the whole way through, which crosses two faces.
#endif
    passed = mix(vec3(1.0), passed * unreflected(), coverage);
#else
    // Opacity says nothing about colour, so the tint grows with it, and a clear surface has none.
    vec3 passed = (1.0 - coverage) * mix(vec3(1.0), color.rgb, coverage);
#endif
    o_texel = vec4(passed, gl_FragCoord.z);
#else
#ifdef HALF_CLEAR
    if (!solid) discard;
#endif
    o_texel = vec4(1.0, 1.0, 1.0, -gl_FragCoord.z);
#endif
}
