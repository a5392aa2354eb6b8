// Reads the light that rays have found; see src/trace/tracer.h. TRACED_PLANES is the first plane of
// this surface's layer. Needs lights.glsl.
uniform sampler2DArray u_traced_light;

struct TracedLight {
    bool found;
    vec3 irradiance; // For a shadow catcher, the difference from the open sky.
    vec4 reflection; // As in PLANE_REFLECTION.
};

vec4 traced_texel(vec2 texel, int plane) {
    return texelFetch(u_traced_light, ivec3(texel, TRACED_PLANES + plane), 0);
}

vec3 unpack_normal(float bytes) {
    vec3 shifted = floor(bytes * vec3(1.0 / 65536.0, 1.0 / 256.0, 1.0));
    return (shifted - 256.0 * vec3(0.0, shifted.xy)) / 127.0 - 1.0;
}

// Rays leave from one point of each pixel, and this sample may show another surface. It then takes
// the light of the neighbour that is most like it.
TracedLight traced_light(ShadingPoint point) {
    const float NO_SURFACE = 1e30, SAME_SURFACE = 1.0, NEAR_SURFACE = 8.0;
    vec2 at = gl_FragCoord.xy * frame_traced_scale + frame_traced_offset;
    vec2 last = vec2(textureSize(u_traced_light, 0).xy - 1), best = vec2(0.0);
    float depth = dot(point.P, frame_view_axis);
    vec2 slope = vec2(dFdx(depth), dFdy(depth)) / frame_traced_scale;
    float tolerance = 3.0 * point.pixel / frame_traced_scale.y + 0.3 * (abs(slope.x) + abs(slope.y));
#ifdef SHADOW_CATCHER
    vec3 N = -point.smooth_N; // The tracer marks a catcher's points in this way.
#else
    vec3 N = point.smooth_N;
#endif
    vec3 irradiance = vec3(0.0), gradient = vec3(0.0);
    float least = NO_SURFACE, i = 0.0;
    do {
        // Offsets count 0, 1, -1, 2, -2, and the square of them grows by a row and a column at a time.
        float side = floor(sqrt(i + 0.5)), along = i - side * side;
        vec2 count = along <= side ? vec2(side, along) : vec2(along - side - 1.0, side);
        vec2 texel = clamp(floor(at) + ceil(count * 0.5) * (fract(count * 0.5) * 4.0 - 1.0), vec2(0.0), last);
        vec4 light = traced_texel(texel, PLANE_IRRADIANCE), shape = traced_texel(texel, PLANE_GRADIENT);
        float cosine = dot(N, unpack_normal(shape.w));
        float unlike = min(abs(light.w - depth - dot(slope, texel + 0.5 - at)) / tolerance, 1e6) + 8.0 * (1.0 - cosine);
        bool better = light.w > 0.0 && cosine > -0.9 && unlike < least;
        least = better ? unlike : least;
        best = better ? texel : best;
        irradiance = better ? light.rgb : irradiance;
        gradient = better ? shape.xyz : gradient;
    } while (++i < 25.0 && least > (i < 9.0 ? SAME_SURFACE : 0.5 * NEAR_SURFACE));
    vec4 reflection = least < NEAR_SURFACE ? traced_texel(best, PLANE_REFLECTION) : vec4(0.0, 0.0, 0.0, -1.0);
#ifdef SHADOW_CATCHER
    return TracedLight(least < NEAR_SURFACE, irradiance, reflection);
#else
    return TracedLight(least < NO_SURFACE, max(irradiance, 0.0) * clamp(1.0 + dot(gradient, point.N), 0.0, 2.0), reflection);
#endif
}
