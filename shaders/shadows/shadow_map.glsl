// Reads depths from the shadow atlas, or from the pages of a virtual shadow map.
// Depths are reversed: a larger one is nearer to the light, and an empty texel holds 0.
uniform sampler2D u_shadow_atlas;
uniform sampler2DArray u_shadow_pages;
uniform sampler2D u_page_table; // The array layer of each page, or -1 for an empty page.

struct ShadowLookup {
    vec2 at;      // The position, in texels of the atlas or the page.
    vec4 texel_bounds;  // As in ShadowMap.
    float depth;  // The receiver's depth.
    float unit;   // The change in depth over a distance of one texel's width.
    vec2 slope;   // How many units the receiver's plane rises towards the light for each texel.
    float biased_depth;  // The biased depth. Anything nearer to the light casts a shadow.
    float spread; // Texels of penumbra for each unit of depth between receiver and blocker.
    bool paged;   // Always a constant, so only one kind of texture is compiled in.
    float layer;  // The page's array layer.
    vec2 texel;   // 1 / the size of the atlas or the page.
};

// Translates a lookup from a cascade's virtual texels to those of the page that it falls on.
ShadowLookup on_page(ShadowLookup lookup, int border) {
    float stride = float(PAGE_SIDE - 2 * border);
    vec2 page = clamp(floor(lookup.at / stride), vec2(0.0), lookup.texel_bounds.zw);
    lookup.at += float(border) - page * stride;
    lookup.layer = texelFetch(u_page_table, ivec2(page.x, page.y + lookup.texel_bounds.y), 0).r;
    lookup.texel_bounds = vec4(0.0, 0.0, PAGE_SIDE, PAGE_SIDE);
    lookup.paged = true;
    lookup.texel = vec2(1.0 / float(PAGE_SIDE));
    return lookup;
}

bool is_empty(ShadowLookup lookup) {
    return lookup.paged ? lookup.layer < 0.0 : lookup.texel_bounds.z < lookup.texel_bounds.x;
}

// Clamps a position so that a filter that reads `range` texels round it stays inside the map.
vec2 within_map(ShadowLookup lookup, vec2 at, float range) {
    return clamp(at, lookup.texel_bounds.xy + range, lookup.texel_bounds.zw - range);
}

float fetch_depth(ShadowLookup lookup, ivec2 texel) {
    return lookup.paged ? texelFetch(u_shadow_pages, ivec3(texel, max(lookup.layer, 0.0)), 0).r
                        : texelFetch(u_shadow_atlas, texel, 0).r;
}

float depth_at(ShadowLookup lookup, vec2 at) {
    return fetch_depth(lookup, ivec2(within_map(lookup, at, 0.5)));
}

// The four texels round a corner of the grid: (-, +), (+, +), (+, -) and (-, -) of it.
vec4 gather_depths(ShadowLookup lookup, vec2 corner) {
#ifdef TEXTURE_GATHER
    return lookup.paged ? textureGather(u_shadow_pages, vec3(corner * lookup.texel, lookup.layer))
                        : textureGather(u_shadow_atlas, corner * lookup.texel);
#else
    ivec2 high = ivec2(corner), low = high - 1;
    return vec4(fetch_depth(lookup, ivec2(low.x, high.y)), fetch_depth(lookup, high),
                fetch_depth(lookup, ivec2(high.x, low.y)), fetch_depth(lookup, low));
#endif
}
