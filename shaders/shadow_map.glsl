// The shadow atlas, the pages of cascades, and one lookup in either.
// Depths are reversed: larger is nearer to the light, and an empty texel holds 0.
struct ShadowMap {
    vec4 to_texels; // scale and offset, from the map's window to the atlas
    vec4 limits;    // its rectangle in the atlas; inside out if nothing was drawn
                    // If paged, y: its first row in the table of pages; zw: its last column and row
};

ShadowMap shadow_map_at(int index) {
    return ShadowMap(MAP_TABLE(2 * index), MAP_TABLE(2 * index + 1));
}

uniform sampler2D u_shadow_atlas;
uniform sampler2DArray u_shadow_pages;
uniform sampler2D u_page_table; // the layer of each page; -1 if nothing is in it

struct Lookup {
    vec2 at;      // in texels of the atlas or the page
    vec4 limits;
    float depth;
    float unit;   // the depth of one texel's width
    vec2 slope;   // how many of those the receiver's plane rises towards the light, a texel
    float limit;  // depth and bias: what is nearer than this casts a shadow
    float spread; // texels of penumbra for each unit of depth to the caster
    bool paged;   // a constant, so only one kind of texture is compiled in
    float layer;
    vec2 texel; // 1 / the size of the atlas or the page
};

// Moves a lookup from a cascade as a whole to the page that it falls on.
Lookup on_page(Lookup lookup, int border) {
    float stride = float(PAGE_SIDE - 2 * border);
    vec2 page = clamp(floor(lookup.at / stride), vec2(0.0), lookup.limits.zw);
    lookup.at += float(border) - page * stride;
    lookup.layer = texelFetch(u_page_table, ivec2(page.x, page.y + lookup.limits.y), 0).r;
    lookup.limits = vec4(0.0, 0.0, PAGE_SIDE, PAGE_SIDE);
    lookup.paged = true;
    lookup.texel = vec2(1.0 / float(PAGE_SIDE));
    return lookup;
}

bool is_empty(Lookup lookup) {
    return lookup.paged ? lookup.layer < 0.0 : lookup.limits.z < lookup.limits.x;
}

// `reach` is how far round it the filter reads.
vec2 within_map(Lookup lookup, vec2 at, float reach) {
    return clamp(at, lookup.limits.xy + reach, lookup.limits.zw - reach);
}

float fetch_depth(Lookup lookup, ivec2 texel) {
    return lookup.paged ? texelFetch(u_shadow_pages, ivec3(texel, max(lookup.layer, 0.0)), 0).r
                        : texelFetch(u_shadow_atlas, texel, 0).r;
}

float depth_at(Lookup lookup, vec2 at) {
    return fetch_depth(lookup, ivec2(within_map(lookup, at, 0.5)));
}

// The four texels round a corner of the grid: (-, +), (+, +), (+, -) and (-, -) of it.
vec4 depths_round(Lookup lookup, vec2 corner) {
#ifdef TEXTURE_GATHER
    return lookup.paged ? textureGather(u_shadow_pages, vec3(corner * lookup.texel, lookup.layer))
                        : textureGather(u_shadow_atlas, corner * lookup.texel);
#else
    ivec2 high = ivec2(corner), low = high - 1;
    return vec4(fetch_depth(lookup, ivec2(low.x, high.y)), fetch_depth(lookup, high),
                fetch_depth(lookup, ivec2(high.x, low.y)), fetch_depth(lookup, low));
#endif
}
