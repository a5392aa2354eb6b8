// Light from all round: an image with ENVIRONMENT, the studio with STUDIO. Needs lights.glsl.
#include "panorama.glsl"

uniform sampler2D u_environment;

// What a white matte surface shows; see environment.h.
vec3 surround_diffuse(vec3 N) {
#if defined ENVIRONMENT
    vec3 n = N * SURROUND_AXES;
    return max(HARMONIC(0).rgb + HARMONIC(1).rgb * n.x + HARMONIC(2).rgb * n.y + HARMONIC(3).rgb * n.z +
               HARMONIC(4).rgb * (n.x * n.y) + HARMONIC(5).rgb * (n.y * n.z) + HARMONIC(6).rgb * (n.z * n.x) +
               HARMONIC(7).rgb * (n.x * n.x - n.z * n.z) + HARMONIC(8).rgb * (3.0 * n.y * n.y - 1.0), 0.0);
#elif defined STUDIO
    return mix(STUDIO_GROUND.rgb, STUDIO_SKY.rgb, dot(N, STUDIO_UP.xyz) * 0.5 + 0.5);
#else
    return vec3(0.0);
#endif
}

// A rectangle of light towards `middle`, spread out by `blur` and dimmed to match.
float softbox(vec3 d, vec3 middle, vec2 half_size, float blur) {
    vec3 across = normalize(vec3(middle.z, 0.0, -middle.x));
    vec2 at = abs(vec2(dot(d, across), dot(d, cross(middle, across))));
    vec2 edge = (1.0 - smoothstep(half_size - blur, half_size + blur, at)) * min(2.0 * half_size / (half_size + blur), 1.0);
    return edge.x * edge.y * smoothstep(0.0, 0.5, dot(d, middle));
}

// What a mirror of this roughness shows in direction R.
vec3 surround_specular(vec3 R, float roughness) {
#if defined ENVIRONMENT
    // The levels are those of environment.h.
    float level = 5.0 * pow(roughness, 1.0 / 1.35);
    return textureLod(u_environment, panorama_uv(R * SURROUND_AXES), level).rgb * HARMONIC(0).a;
#elif defined STUDIO
    // A lit ceiling over a dark floor, and softboxes that follow the camera (x right, y down, z ahead).
    vec3 d = R * SURROUND_AXES;
    float blur = 0.03 + roughness * roughness, height = dot(R, STUDIO_UP.xyz);
    float room = mix(0.13 + 0.05 * height, 0.24 + 0.3 * max(height, 0.0), smoothstep(-blur, blur, height + 0.1));
    return vec3(room) + vec3(2.4, 2.3, 2.15) * softbox(d, vec3(-0.62, -0.52, -0.59), vec2(0.32, 0.26), blur) +
           vec3(1.0, 1.08, 1.25) * softbox(d, vec3(0.8, -0.1, -0.59), vec2(0.14, 0.5), blur) +
           vec3(0.35) * softbox(d, vec3(0.0, -0.2, -0.98), vec2(0.3, 0.3), blur + 0.3) +
           vec3(1.4) * softbox(d, vec3(0.45, -0.5, 0.74), vec2(0.4, 0.12), blur);
#else
    return vec3(0.0);
#endif
}
