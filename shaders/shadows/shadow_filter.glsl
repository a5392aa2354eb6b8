// One function for each ShadowFilter. Each returns the unshadowed share of the light.
//
// Every texel is compared with the receiver's plane (Isidoro, "Shadow Mapping: GPU-based Tips and
// Techniques", 2006), so a bias of 1.5 texels, needed only in creases, serves at any angle and scale.
#include "shadows/shadow_map.glsl"

// The depth above which a texel at `offset` from the point is a blocker, with `extra` texels of
// bias. A receiver may lie beyond the map's far plane, but an empty texel must never block it.
float blocker_threshold(ShadowLookup lookup, vec2 offset, float extra) {
    return max(lookup.biased_depth + (max(dot(offset, lookup.slope), 0.0) + extra) * lookup.unit, 0.0);
}

float filter_hard(ShadowLookup lookup) {
    return step(depth_at(lookup, lookup.at), blocker_threshold(lookup, floor(lookup.at) + 0.5 - lookup.at, 0.0));
}

// How fast a texel loses its weight as the receiver's plane rises.
float pcf_fade(ShadowLookup lookup) {
    return 1.0 / (0.75 + 0.4 * (abs(lookup.slope.x) + abs(lookup.slope.y)));
}

// Percentage-closer filtering (Reeves, Salesin and Cook, 1987): a 3x3 box, moved smoothly, so 4x4
// texels. Texels where the receiver's extrapolated plane passes in front of the blocker would leak
// light, so they get no weight.
float filter_pcf(ShadowLookup lookup, bool needed) {
    vec2 at = needed ? within_map(lookup, lookup.at, 2.0) : vec2(2.0); // Unneeded lookups read texels that stay in the cache.
    vec2 cell = floor(at - 0.5), f = at - 0.5 - cell, corner = vec2(0.0);
    float fade = pcf_fade(lookup);
    float lit = 0.0, total = 0.0;
    float end = needed ? 4.0 : 0.0;
    do {
        vec2 x = corner.x + vec2(-1.0, 0.0) - f.x, y = corner.y + vec2(-1.0, 0.0) - f.y;
        vec4 rise = max((x * lookup.slope.x).xyyx + (y * lookup.slope.y).yyxx, 0.0);
        vec4 weight = min(2.0 - abs(x), 1.0).xyyx * min(2.0 - abs(y), 1.0).yyxx * max(1.0 - rise * fade, 0.0);
        lit += dot(weight, step(gather_depths(lookup, cell + corner), max(lookup.biased_depth + rise * lookup.unit, 0.0)));
        total += dot(weight, vec4(1.0));
        corner = vec2(corner.x + corner.y, 2.0 - corner.y);
    } while (corner.x < end);
    return lit / total;
}

// Interleaved gradient noise (Jimenez, 2014): from 0 to 1, and different in neighbouring pixels.
float pixel_noise() {
    return fract(52.9829189 * fract(dot(gl_FragCoord.xy + frame_tile_origin, vec2(0.06711056, 0.00583715)))
#ifdef MANY_SAMPLES
                 + frame_noise_offset
#endif
    );
}

// The mean of many samples smooths the noise, so each needs few taps.
#ifdef MANY_SAMPLES
const float BLOCKER_SEARCHES = 5.0, PENUMBRA_TAPS = 6.0;
#else
const float BLOCKER_SEARCHES = 16.0, PENUMBRA_TAPS = 20.0;
#endif
const mat2 GOLDEN_ROTATION = mat2(-0.7373689, 0.6754903, -0.6754903, -0.7373689);

// The radius, in texels, of the widest penumbra that could fall on the point.
float max_penumbra(ShadowLookup lookup) {
    return clamp((1.0 - lookup.depth) * lookup.spread, 1.0, float(MAX_PENUMBRA_TEXELS));
}

// Percentage-closer soft shadows (Fernando, 2005): find how far off the casters are, and filter over
// the part of the source that they could hide. Samples lie on a randomly rotated spiral.
float filter_soft(ShadowLookup lookup, bool needed) {
    float noise = pixel_noise();
    vec2 direction = vec2(cos(6.2831853 * noise), sin(6.2831853 * noise));
    float max_radius = max_penumbra(lookup);
    float blockers = 0.0, radius = 0.0;
    float i = 0.0, end = needed ? BLOCKER_SEARCHES : 0.0;
    do {
        float range = max_radius * i / (BLOCKER_SEARCHES - 1.0); // Denser in the middle, to find thin blockers.
        float depth = depth_at(lookup, lookup.at + direction * range);
        float penumbra = (depth - lookup.depth) * lookup.spread;
        // A blocker counts only if its penumbra reaches this point.
        float counts = float(depth > blocker_threshold(lookup, direction * (range + 1.0), 0.0) && range <= penumbra + 2.0);
        blockers += counts;
        radius += counts * penumbra;
        direction = GOLDEN_ROTATION * direction;
    } while (++i < end);
    radius = clamp(radius / max(blockers, 1.0), 1.0, max_radius);
    vec4 lit = vec4(0.0);
    i = 0.0;
    end = needed && blockers > 0.0 ? PENUMBRA_TAPS : 0.0;
    do {
        vec2 corner = round(lookup.at + direction * radius * sqrt((i + noise) / PENUMBRA_TAPS));
        vec2 offset = corner - lookup.at;
        float biased_depth = blocker_threshold(lookup, offset + 0.5 * sign(lookup.slope), length(offset));
        lit += step(gather_depths(lookup, within_map(lookup, corner, 1.0)), vec4(biased_depth));
        direction = GOLDEN_ROTATION * direction;
    } while (++i < end);
    return blockers > 0.0 ? dot(lit, vec4(0.25 / PENUMBRA_TAPS)) : 1.0;
}

// `kind` is a constant wherever this is called, so only one filter is compiled in. Where the
// light would add nothing anyway, the answer does not matter, and the filters stop early.
float filter_shadow(int kind, ShadowLookup lookup, bool needed) {
    needed = needed && !is_empty(lookup);
    float lit = kind == SHADOW_HARD ? filter_hard(lookup) : kind == SHADOW_PCF ? filter_pcf(lookup, needed) : filter_soft(lookup, needed);
    return needed ? lit : 1.0;
}
