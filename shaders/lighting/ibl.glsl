// Image-based lighting, from a panorama with ENVIRONMENT or a procedural studio with STUDIO. Needs lights.glsl.
#include "common/panorama.glsl"

uniform sampler2D u_environment;

// The irradiance divided by pi, which is what a white diffuse surface shows; see environment.h.
vec3 ibl_diffuse(vec3 N) {
#if defined ENVIRONMENT
    vec3 n = N * frame_ibl_axes;
    return max(frame_harmonics(0) + frame_harmonics(1) * n.x + frame_harmonics(2) * n.y + frame_harmonics(3) * n.z +
               frame_harmonics(4) * (n.x * n.y) + frame_harmonics(5) * (n.y * n.z) + frame_harmonics(6) * (n.z * n.x) +
               frame_harmonics(7) * (n.x * n.x - n.z * n.z) + frame_harmonics(8) * (3.0 * n.y * n.y - 1.0), 0.0);
#elif defined STUDIO
    return mix(frame_studio_ground, frame_studio_sky, dot(N, frame_studio_up) * 0.5 + 0.5);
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

// The radiance from direction R, prefiltered for this roughness.
vec3 ibl_specular(vec3 R, float roughness) {
#if defined ENVIRONMENT
    float level = float(ENVIRONMENT_LEVELS - 1) * pow(roughness, 1.0 / ROUGHNESS_CURVE);
    return textureLod(u_environment, panorama_uv(R * frame_ibl_axes), level).rgb * frame_ibl_intensity;
#elif defined STUDIO
    // A lit ceiling over a dark floor, and softboxes that follow the camera (x right, y down, z ahead).
    vec3 d = R * frame_ibl_axes;
    float blur = 0.03 + roughness * roughness, height = dot(R, frame_studio_up);
    float room = mix(0.13 + 0.05 * height, 0.24 + 0.3 * max(height, 0.0), smoothstep(-blur, blur, height + 0.1));
    return vec3(room) + vec3(2.4, 2.3, 2.15) * softbox(d, vec3(-0.62, -0.52, -0.59), vec2(0.32, 0.26), blur) +
           vec3(1.0, 1.08, 1.25) * softbox(d, vec3(0.8, -0.1, -0.59), vec2(0.14, 0.5), blur) +
           vec3(0.35) * softbox(d, vec3(0.0, -0.2, -0.98), vec2(0.3, 0.3), blur + 0.3) +
           vec3(1.4) * softbox(d, vec3(0.45, -0.5, 0.74), vec2(0.4, 0.12), blur);
#else
    return vec3(0.0);
#endif
}
