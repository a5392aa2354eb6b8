// The shadow atlas, and one lookup in it.
// Depths are reversed: larger is nearer to the light, and an empty texel holds 0.
struct ShadowMap {
    vec4 to_texels; // scale and offset, from the map's window to the atlas
    vec4 limits;    // its rectangle in the atlas; inside out if nothing was drawn
};

layout(std140) uniform ShadowMaps {
    vec4 u_atlas_texel; // xy: 1 / the atlas's size
    ShadowMap u_shadow_maps[MAX_SHADOW_MAPS];
};

uniform sampler2D u_shadow_atlas;

struct Lookup {
    vec2 at;      // in the atlas's texels
    vec4 limits;
    float depth;
    float unit;   // the depth of one texel's width
    vec2 slope;   // how many of those the receiver's plane rises towards the light, a texel
    float limit;  // depth and bias: what is nearer than this casts a shadow
    float spread; // texels of penumbra for each unit of depth to the caster
};

// `reach` is how far round it the filter reads.
vec2 within_map(Lookup lookup, vec2 at, float reach) {
    return clamp(at, lookup.limits.xy + reach, lookup.limits.zw - reach);
}

float depth_at(Lookup lookup, vec2 at) {
    return texelFetch(u_shadow_atlas, ivec2(within_map(lookup, at, 0.5)), 0).r;
}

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
