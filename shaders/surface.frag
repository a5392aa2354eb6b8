// Shades a surface.
#include "material.glsl"
#include "lights.glsl"
#include "fog.glsl"
#include "output.glsl"

#ifdef LIT
#include "lighting.glsl"
#include "point.glsl"

uniform sampler2D u_occlusion;

float openness() {
#ifdef OCCLUSION_FACTOR
    return material_openness() * texelFetch(u_occlusion, ivec2(gl_FragCoord.xy) / OCCLUSION_FACTOR, 0).r;
#else
    return material_openness();
#endif
}

// A shadow catcher gets the share of the light that it has lost as its opacity.
vec3 reflected_light(inout vec4 tint) {
#ifdef PBR
    vec2 factors = material_metallic_roughness();
    // Any smoother, and a light's highlight would fall between pixels.
    Gloss gloss = Gloss(mix(vec3(0.04), tint.rgb * u_color.rgb, factors.x), clamp(factors.y, 0.045, 1.0));
    vec3 matte = tint.rgb * (1.0 - factors.x), specular = vec3(1.0);
#else
    // The roughness whose lobe is as wide as Blinn's (Walter et al., 2007).
    Gloss gloss = Gloss(vec3(0.0), pow(2.0 / (u_specular.a + 2.0), 0.25));
    vec3 matte = tint.rgb, specular = material_specular();
#endif
    Reflected light = sum_lights(find_point(), gloss, openness());
#ifdef SHADOW_CATCHER
    float whole = dot(light.unshadowed, vec3(1.0));
    tint.a *= whole > 0.0 ? max(1.0 - dot(light.diffuse + light.ambient, vec3(1.0)) / whole, 0.0) : 0.0;
    return vec3(0.0);
#else
    return matte * (u_color.rgb * light.diffuse + material_ambient() * light.ambient) + specular * light.specular;
#endif
}
#endif

void main() {
    vec4 tint = material_tint();
#ifdef LIT
    vec3 color = reflected_light(tint);
#else
    vec3 color = tint.rgb * u_color.rgb;
#endif
    color += material_emissive();
#ifdef FOG
    color = through_fog(color, v_position);
#endif
    float alpha = 1.0;
#if defined ALPHA_MASK
    if (u_color.a * tint.a < u_cutoffs.x) discard;
#elif defined ALPHA_BLEND
    alpha = u_color.a * tint.a;
#endif
    write_light(color * alpha, alpha);
}
