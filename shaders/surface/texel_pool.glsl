// Filters the maps that have no sampler of their own, as section 3.8.11 of OpenGL 3.3 does.
// src/gpu/resources/texel_pool.h describes the pool.
uniform usampler2D u_texel_pool;

// Each is a constant, so the compiler keeps only the branches that a map takes.
struct PooledMap {
    int texel_size; // In bytes: red, green and blue, or all four channels.
    bool srgb;
    ivec2 wrap;
    bool linear, mipmapped;
    int max_taps; // More than 1 for anisotropic filtering.
};

uint pool_word(int index) {
    return texelFetch(u_texel_pool, ivec2(index & ((1 << POOL_ROW_SHIFT) - 1), index >> POOL_ROW_SHIFT), 0).r;
}

int pool_header(int slot, int word) {
    return int(pool_word(slot * POOL_HEADER_WORDS + word));
}

// Mirroring repeats with twice the period. The half texel keeps rounding from crossing an edge.
int wrapped(float texel, float size, int wrap) {
    float at = texel + 0.5;
    if (wrap == WRAP_MIRROR) at = size - abs(mod(at, 2.0 * size) - size);
    else if (wrap != WRAP_CLAMP) at = mod(at, size);
    return int(clamp(at, 0.0, size - 1.0));
}

vec4 pool_texel(PooledMap map, int start, vec2 size, vec2 at) {
    int index = wrapped(at.y, size.y, map.wrap.y) * int(size.x) + wrapped(at.x, size.x, map.wrap.x);
    uint offset = uint(index) * uint(map.texel_size), word = pool_word(start + int(offset >> 2)) >> (offset & 3u) * 8u;
    vec4 texel = vec4(ivec4(uvec4(word) >> uvec4(0, 8, 16, 24) & 255u)) / 255.0;
    if (map.texel_size == 1) return vec4(texel.r, 0.0, 0.0, 1.0);
    if (map.texel_size == 2) return vec4(texel.rrg, 1.0);
    if (map.srgb) texel.rgb = mix(texel.rgb / 12.92, pow((texel.rgb + 0.055) / 1.055, vec3(2.4)), step(0.04045, texel.rgb));
    return texel;
}

vec4 pool_level(PooledMap map, int slot, ivec2 full_size, int level, vec2 uv) {
    int start = pool_header(slot, level);
    vec2 size = vec2(max(full_size >> level, 1));
    if (!map.linear) return pool_texel(map, start, size, floor(uv * size));
    vec2 at = uv * size - 0.5, first = floor(at), weight = at - first;
    return mix(mix(pool_texel(map, start, size, first), pool_texel(map, start, size, first + vec2(1.0, 0.0)), weight.x),
               mix(pool_texel(map, start, size, first + vec2(0.0, 1.0)), pool_texel(map, start, size, first + 1.0), weight.x), weight.y);
}

// Anisotropic filtering spreads its taps along the longer side of the pixel's footprint.
vec4 pool_texture(PooledMap map, int slot, vec2 uv) {
    ivec2 size = ivec2(pool_header(slot, POOL_WIDTH), pool_header(slot, POOL_HEIGHT));
    if (!map.mipmapped) return pool_level(map, slot, size, 0, uv);
    vec2 dx = dFdx(uv), dy = dFdy(uv);
    float x_length = length(dx * vec2(size)), y_length = length(dy * vec2(size)), longer = max(x_length, y_length);
    float taps = map.max_taps > 1 ? clamp(ceil(longer / max(min(x_length, y_length), 1.0) - 0.01), 1.0, float(map.max_taps)) : 1.0;
#ifdef MANY_SAMPLES
    longer *= exp2(MANY_SAMPLES_LOD_BIAS);
#endif
    int last = pool_header(slot, POOL_LAST_LEVEL);
    float lod = clamp(log2(max(longer / taps, 1.0)), 0.0, float(last));
    vec2 stride = (x_length > y_length ? dx : dy) / taps;
    vec4 sum = vec4(0.0);
    float tap = 0.0;
    do {
        vec2 at = uv + stride * (tap - 0.5 * (taps - 1.0));
        sum += mix(pool_level(map, slot, size, int(lod), at), pool_level(map, slot, size, min(int(lod) + 1, last), at), fract(lod));
    } while (map.max_taps > 1 && ++tap < taps);
    return sum / taps;
}
