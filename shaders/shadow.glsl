// How much of a light reaches a point, from 0 to 1: one function for each ShadowKind in frame.h.
#include "shadow_filter.glsl"

// Planes within a degree of edge-on count as one degree, which keeps slopes finite.
const float LEAST_FACING = 0.02;
// The share of a cascade over which it fades into the next, as in shadow_directional.c.
const float BLEND_BAND = 0.25;

// Lookups start a little towards the eye. That space is known to be empty, so the step leads out of
// any corner, where light would otherwise show through a wall of no thickness. It shrinks with N.L,
// since grazing light would magnify it into a shift of the shadow.
vec3 to_light_space(Light light, Point point, vec3 L, float texel) {
    float step_out = min(2.5 * texel, 1.5 * point.pixel);
#ifdef MULTISAMPLED
    // The pixel's centre may lie off its triangle, beyond a wall. Centroid sampling would keep it
    // on, but llvmpipe's leaves the triangle's plane.
    step_out += 0.75 * point.pixel;
#endif
    vec3 lift = point.smooth_N * point.bulge + point.V * (step_out * max(dot(point.face_N, L), 0.0));
    return (point.P - light.position + lift) * light.axes;
}

// A perspective map's texels grow with distance.
vec3 to_lamp_space(Light light, Point point, vec3 L) {
    return to_light_space(light, point, L, light.depth.w * dot(light.position - point.P, L));
}

// `rounding` is the error in depths, which steep planes magnify. The slope's share of the bias is
// for the rasteriser, which snaps vertices to a small part of a texel and so tilts what it stores.
Lookup look_up(Light light, ShadowMap map, vec2 window, float depth, float unit, vec2 slope,
               float rounding, float spread) {
    float steepness = abs(slope.x) + abs(slope.y);
    float bias = unit * (light.bias.x + light.bias.y * steepness) + rounding * (1.0 + steepness);
    return Lookup(window * map.to_texels.xy + map.to_texels.zw, map.limits, depth, unit, slope,
                  depth + bias, spread, false, 0.0, 1.0 / vec2(textureSize(u_shadow_atlas, 0)));
}

Lookup parallel_map(Light light, int index, vec3 q, vec3 n) {
    ShadowMap map = shadow_map_at(index);
    vec2 slope = n.xy / min(n.z, -LEAST_FACING) * (map.to_texels.x / map.to_texels.xy);
    float unit = light.depth.y / map.to_texels.x;
    return look_up(light, map, q.xy, (light.depth.x - q.z) * light.depth.y, unit, slope, light.depth.z,
                   light.source_size / unit);
}

// Depth is near / z, which on a plane is linear in x / z and y / z.
Lookup perspective_map(Light light, int index, vec3 q, vec3 n) {
    ShadowMap map = shadow_map_at(index);
    float w = 1.0 / max(q.z, light.depth.x), depth = light.depth.x * w;
    return look_up(light, map, q.xy * w, depth, depth / map.to_texels.x, n.xy / min(dot(n, q) * w, -LEAST_FACING),
                   depth * 1e-6 + light.depth.z, light.source_size * map.to_texels.x / light.depth.x);
}

float shadow_none(int kind, Light light, Point point, vec3 L, bool matters) {
    return 1.0;
}

float shadow_parallel(int kind, Light light, Point point, vec3 L, bool matters) {
    light.axes[2] = -L; // the same, and read already
    vec3 q = to_light_space(light, point, L, light.depth.w), n = point.face_N * light.axes;
    return filter_shadow(kind, parallel_map(light, int(light.first_map), q, n), matters);
}

float shadow_cascades(int kind, Light light, Point point, vec3 L, bool matters) {
    light.axes[2] = -L;
    vec3 q = to_light_space(light, point, L, light.depth.w), n = point.face_N * light.axes;
    float level = -log2(max(dot(point.P, CAMERA_AHEAD.xyz) * light.cascades.y, light.cascades.z));
    float last = light.cascades.x - 1.0, coarse = clamp(ceil(level), 0.0, last), fine = min(coarse + 1.0, last);
    float blend = clamp((level - coarse) / BLEND_BAND + 1.0, 0.0, 1.0);
    if (kind == FILTER_SOFT) { // its noise hides a random choice, at half the cost
        float chosen = fract(pixel_noise() * 7.0) < blend ? fine : coarse;
        return filter_shadow(kind, on_page(parallel_map(light, int(light.first_map + chosen), q, n), PAGE_BORDER + SOFT_REACH), matters);
    }
    float lit = 0.0, share = 1.0, end = matters && blend > 0.0 ? fine : coarse;
    do {
        lit = mix(lit, filter_shadow(kind, on_page(parallel_map(light, int(light.first_map + coarse), q, n), PAGE_BORDER), matters), share);
        share = blend;
    } while (++coarse <= end);
    return lit;
}

float shadow_cone(int kind, Light light, Point point, vec3 L, bool matters) {
    vec3 q = to_lamp_space(light, point, L), n = point.face_N * light.axes;
    return filter_shadow(kind, perspective_map(light, int(light.first_map), q, n), matters);
}

// A vector in the space of the face along an axis, as face_of in shadow_local.c sets it up.
vec3 cube_face(vec3 v, int axis, float side) {
    return (axis == 0 ? v.yzx : axis == 1 ? v.zxy : v) * vec3(1.0, side, side);
}

// Each face's map reaches past the cube's edge, so the filter never needs a second face.
float shadow_cube(int kind, Light light, Point point, vec3 L, bool matters) {
    vec3 q = to_lamp_space(light, point, L), n = point.face_N * light.axes, size = abs(q);
    int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    float side = cube_face(q, axis, 1.0).z < 0.0 ? -1.0 : 1.0;
    int index = int(light.first_map) + axis * 2 + int(side < 0.0);
    return filter_shadow(kind, perspective_map(light, index, cube_face(q, axis, side), cube_face(n, axis, side)), matters);
}
