// How much of a light reaches a point, from 0 to 1: one function for each ShadowKind.
#include "shadows/shadow_filter.glsl"

// Planes within a degree of edge-on to the light are treated as one degree off, to keep slopes finite.
const float MIN_FACING = 0.02;

// Lookups start a little towards the eye. That space is known to be empty, so the step leads out of
// any corner, where light would otherwise show through a wall of no thickness. It shrinks with N.L,
// since grazing light would magnify it into a shift of the shadow.
vec3 to_light_space(Light light, ShadingPoint point, vec3 L, float texel) {
    float step_out = min(2.5 * texel, 1.5 * point.pixel);
#ifdef MANY_SAMPLES
    step_out *= 0.25; // Such a picture is sharp enough to show the shift.
#endif
#ifdef MULTISAMPLED
    // The pixel's centre may lie off its triangle, beyond a wall. Centroid sampling would keep it
    // on, but llvmpipe's leaves the triangle's plane.
    step_out += 0.75 * point.pixel;
#endif
    vec3 lift = point.smooth_N * point.bulge + point.V * (step_out * max(dot(point.face_N, L), 0.0));
    return (point.P - light.position + lift) * light_axes(light);
}

// A perspective map's texels grow with distance.
vec3 to_perspective_light_space(Light light, ShadingPoint point, vec3 L) {
    return to_light_space(light, point, L, light.texel_size * dot(light.position - point.P, L));
}

// `rounding` is the error in depths, which steep planes magnify. The slope's share of the bias is
// for the rasteriser, which snaps vertices to a small part of a texel and so tilts what it stores.
ShadowLookup make_lookup(Light light, ShadowMap map, vec2 window, float depth, float unit, vec2 slope,
               float rounding, float spread) {
    float steepness = abs(slope.x) + abs(slope.y);
    float bias = unit * (light.bias + light.slope_bias * steepness) + rounding * (1.0 + steepness);
    return ShadowLookup(window * map.to_texels.xy + map.to_texels.zw, map.texel_bounds, depth, unit, slope,
                  depth + bias, spread, false, 0.0, 1.0 / vec2(textureSize(u_shadow_atlas, 0)));
}

ShadowLookup orthographic_lookup(Light light, int index, vec3 q, vec3 n) {
    ShadowMap map = load_shadow_map(index);
    vec2 slope = n.xy / min(n.z, -MIN_FACING) * (map.to_texels.x / map.to_texels.xy);
    float unit = light.depth_scale / map.to_texels.x;
    return make_lookup(light, map, q.xy, (light.depth_origin - q.z) * light.depth_scale, unit, slope, light.depth_error,
                   light.source_size / unit);
}

// Depth is near / z, which on a plane is linear in x / z and y / z.
ShadowLookup perspective_lookup(Light light, int index, vec3 q, vec3 n) {
    ShadowMap map = load_shadow_map(index);
    float w = 1.0 / max(q.z, light.depth_origin), depth = light.depth_origin * w;
    return make_lookup(light, map, q.xy * w, depth, depth / map.to_texels.x, n.xy / min(dot(n, q) * w, -MIN_FACING),
                   depth * 1e-6 + light.depth_error, light.source_size * map.to_texels.x / light.depth_origin);
}

float shadow_none(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    return 1.0;
}

ShadowLookup locate_orthographic(Light light, int index, ShadingPoint point, vec3 L) {
    light.axis_z = -L; // Equal to the stored axis, which then need not be read.
    vec3 q = to_light_space(light, point, L, light.texel_size), n = point.face_N * light_axes(light);
    return orthographic_lookup(light, index, q, n);
}

float shadow_orthographic(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    return filter_shadow(kind, locate_orthographic(light, int(light.first_map), point, L), needed);
}

float shadow_cascades(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    light.axis_z = -L;
    vec3 q = to_light_space(light, point, L, light.texel_size), n = point.face_N * light_axes(light);
    float level = -log2(max(dot(point.P, frame_view_axis) * light.cascade_slope, light.cascade_floor));
    float last = light.map_count - 1.0, coarse = clamp(ceil(level), 0.0, last), fine = min(coarse + 1.0, last);
    float blend = clamp((level - coarse) / CASCADE_BLEND_BAND + 1.0, 0.0, 1.0);
    if (kind == SHADOW_SOFT) { // This filter's noise hides a random choice of cascade, which halves the cost.
        float chosen = fract(pixel_noise() * 7.0) < blend ? fine : coarse;
        return filter_shadow(kind, on_page(orthographic_lookup(light, int(light.first_map + chosen), q, n), PAGE_BORDER + MAX_PENUMBRA_TEXELS), needed);
    }
    float lit = 0.0, share = 1.0, end = needed && blend > 0.0 ? fine : coarse;
    do {
        lit = mix(lit, filter_shadow(kind, on_page(orthographic_lookup(light, int(light.first_map + coarse), q, n), PAGE_BORDER), needed), share);
        share = blend;
    } while (++coarse <= end);
    return lit;
}

ShadowLookup locate_perspective(Light light, int index, ShadingPoint point, vec3 L) {
    vec3 q = to_perspective_light_space(light, point, L), n = point.face_N * light_axes(light);
    return perspective_lookup(light, index, q, n);
}

float shadow_perspective(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    return filter_shadow(kind, locate_perspective(light, int(light.first_map), point, L), needed);
}

// Transforms a vector to the space of the cube face along an axis, as src/frame/shadows/fit_local.c sets it up.
vec3 cube_face(vec3 v, int axis, float side) {
    return (axis == 0 ? v.yzx : axis == 1 ? v.zxy : v) * vec3(1.0, side, side);
}

// Each face's map reaches past the cube's edge, so the filter never needs a second face.
ShadowLookup locate_cube(Light light, int first, ShadingPoint point, vec3 L) {
    vec3 q = to_perspective_light_space(light, point, L), n = point.face_N * light_axes(light), size = abs(q);
    int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    float side = cube_face(q, axis, 1.0).z < 0.0 ? -1.0 : 1.0;
    int index = first + axis * 2 + int(side < 0.0);
    return perspective_lookup(light, index, cube_face(q, axis, side), cube_face(n, axis, side));
}

float shadow_cube(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    return filter_shadow(kind, locate_cube(light, int(light.first_map), point, L), needed);
}
