// Percentage-closer filtering (Reeves, Salesin and Cook, 1987) of one map in the shadow atlas.
// Depths are reversed: larger is nearer to the light, and an empty texel holds 0.
struct ShadowMap {
    vec4 to_texels; // scale and offset, from the map's window to the atlas
    vec4 limits;    // lowest and highest texel to filter at; inside out if nothing was drawn
};

layout(std140) uniform ShadowMaps {
    vec4 u_atlas_texel; // xy: 1 / the atlas's size
    ShadowMap u_shadow_maps[MAX_SHADOW_MAPS];
};

uniform sampler2D u_shadow_atlas;

// The four texels round a corner of the grid: (-, +), (+, +), (+, -) and (-, -) of it.
vec4 depths_round(vec2 corner) {
#ifdef TEXTURE_GATHER
    return textureGather(u_shadow_atlas, corner * u_atlas_texel.xy);
#else
    ivec2 high = ivec2(corner), low = high - 1;
    return vec4(texelFetch(u_shadow_atlas, ivec2(low.x, high.y), 0).r,
                texelFetch(u_shadow_atlas, high, 0).r,
                texelFetch(u_shadow_atlas, ivec2(high.x, low.y), 0).r,
                texelFetch(u_shadow_atlas, low, 0).r);
#endif
}

// A 3x3 box, moved smoothly, so 4x4 texels. `unit` is the depth of one texel's width, and `slope`
// how many of those the receiver's plane rises towards the light from one texel to the next.
//
// Each texel is held against that plane (Isidoro, "Shadow Mapping: GPU-based Tips and Techniques",
// 2006), so a bias of 1.5 texels, needed only in creases, serves at any angle and scale. Texels
// where the plane has risen far look at ground that lies before the caster, and would let light in
// under it; they are given no weight.
float filter_shadow(ShadowMap map, vec2 window, float depth, vec2 slope, float unit, float rounding) {
    vec2 at = clamp(window * map.to_texels.xy + map.to_texels.zw, map.limits.xy, map.limits.zw);
    vec2 cell = floor(at - 0.5), f = at - 0.5 - cell;
    float steepness = abs(slope.x) + abs(slope.y);
    // The rasteriser snaps vertices to a small share of a texel, which tilts what it stores.
    float limit = max(depth + unit * (1.5 + 0.03 * steepness) + rounding * (1.0 + steepness), 0.0);
    float fade = 1.0 / (0.75 + 0.4 * steepness);

    vec4 rise_x = (vec4(-1.0, 0.0, 1.0, 2.0) - f.x) * slope.x;
    vec4 rise_y = (vec4(-1.0, 0.0, 1.0, 2.0) - f.y) * slope.y;
    vec4 box_x = vec4(1.0 - f.x, 1.0, 1.0, f.x), box_y = vec4(1.0 - f.y, 1.0, 1.0, f.y);
    vec4 lit = vec4(0.0), total = vec4(0.0), rise, weight;
#define QUARTER(X, Y, corner)                                                                      \
    rise = max(rise_x.X + rise_y.Y, 0.0);                                                          \
    weight = box_x.X * box_y.Y * max(1.0 - rise * fade, 0.0);                                      \
    lit += weight * step(depths_round(cell + corner), limit + rise * unit);                        \
    total += weight;
    QUARTER(xyyx, yyxx, vec2(0.0, 0.0))
    QUARTER(zwwz, yyxx, vec2(2.0, 0.0))
    QUARTER(xyyx, wwzz, vec2(0.0, 2.0))
    QUARTER(zwwz, wwzz, vec2(2.0, 2.0))
    return map.limits.z < map.limits.x ? 1.0 : dot(lit, vec4(1.0)) / dot(total, vec4(1.0));
}
