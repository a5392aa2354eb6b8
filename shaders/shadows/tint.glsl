// The colour that glass and other half-clear casters leave of a light: one function for each
// ShadowKind. It multiplies the result of shadow.glsl, which answers for the solid casters, and needs
// that file.
//
// A texel's rgb is the transmittance of all that lies in front of the nearest solid caster. Its
// alpha is the depth of the nearest caster of any kind, negated if that one is solid.
uniform sampler2D u_tint_atlas;

vec4 tint_texel(ShadowLookup lookup, vec2 at) {
    return texelFetch(u_tint_atlas, ivec2(within_map(lookup, at, 0.5)), 0);
}

// A colour and its weight. Light that a solid caster stops has no colour, so it gets no weight;
// otherwise the blurred edge of a window frame's shadow would be white instead of the pane's colour.
vec4 tint_sample(vec4 texel, float threshold) {
    return texel.a > threshold ? vec4(texel.rgb, 1.0) : vec4(float(-texel.a <= threshold));
}

// The same texels and weights as filter_pcf.
vec4 tint_pcf(ShadowLookup lookup, bool needed) {
    vec2 cell = floor(lookup.at - 0.5), f = lookup.at - 0.5 - cell;
    float fade = pcf_fade(lookup), i = 0.0, end = needed ? 16.0 : 0.0;
    vec4 sum = vec4(0.0);
    do {
        vec2 place = vec2(mod(i, 4.0), floor(i / 4.0)) - 1.0, offset = place - f, box = min(2.0 - abs(offset), 1.0);
        float rise = max(dot(offset, lookup.slope), 0.0);
        sum += tint_sample(tint_texel(lookup, cell + place + 0.5), blocker_threshold(lookup, offset, 0.0)) *
               (box.x * box.y * max(1.0 - rise * fade, 0.0));
    } while (++i < end);
    return sum;
}

// Where the texel is solid, a finer shadow map may yet let light by, so the neighbours answer.
vec4 tint_hard(ShadowLookup lookup, bool needed) {
    vec4 nearest = tint_sample(tint_texel(lookup, lookup.at), blocker_threshold(lookup, floor(lookup.at) + 0.5 - lookup.at, 0.0));
    vec4 neighbours = tint_pcf(lookup, needed && nearest.a == 0.0);
    return nearest.a > 0.0 ? nearest : neighbours;
}

// As filter_soft. A sample is one texel instead of four, so there are more of them.
vec4 tint_soft(ShadowLookup lookup, bool needed) {
    const float SAMPLES = 32.0;
    float noise = pixel_noise(), max_radius = max_penumbra(lookup);
    vec2 direction = vec2(cos(6.2831853 * noise), sin(6.2831853 * noise));
    float blockers = 0.0, radius = 0.0;
    float i = 0.0, end = needed ? BLOCKER_SEARCHES : 0.0;
    vec4 sum = vec4(0.0);
    do {
        float range = max_radius * i / (BLOCKER_SEARCHES - 1.0);
        vec4 texel = tint_texel(lookup, lookup.at + direction * range);
        float threshold = blocker_threshold(lookup, direction * (range + 1.0), 0.0);
        float penumbra = (abs(texel.a) - lookup.depth) * lookup.spread;
        float counts = float(abs(texel.a) > threshold && range <= penumbra + 2.0);
        blockers += counts;
        radius += counts * penumbra;
        sum += tint_sample(texel, threshold) * 1e-5; // This shows only if all the samples below are solid.
        direction = GOLDEN_ROTATION * direction;
    } while (++i < end);
    radius = clamp(radius / max(blockers, 1.0), 1.0, max_radius);
    i = 0.0;
    end = needed && blockers > 0.0 ? SAMPLES : 0.0;
    do {
        vec2 offset = direction * radius * sqrt((i + noise) / SAMPLES);
        sum += tint_sample(tint_texel(lookup, lookup.at + offset), blocker_threshold(lookup, offset + 0.5 * sign(lookup.slope), length(offset)));
        direction = GOLDEN_ROTATION * direction;
    } while (++i < end);
    return blockers > 0.0 ? sum : vec4(0.0);
}

vec3 filter_tint(int kind, ShadowLookup lookup, bool needed) {
    needed = needed && !is_empty(lookup) && lookup.at == within_map(lookup, lookup.at, 2.0);
    vec4 sum = kind == SHADOW_HARD ? tint_hard(lookup, needed) : kind == SHADOW_PCF ? tint_pcf(lookup, needed) : tint_soft(lookup, needed);
    return needed && sum.a > 0.0 ? sum.rgb / sum.a : vec3(1.0);
}

// A light's tint maps follow its shadow maps in the table.
int first_tint_map(Light light) {
    return int(light.first_map + light.map_count);
}

vec3 tint_orthographic(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    return filter_tint(kind, locate_orthographic(light, first_tint_map(light), point, L), needed);
}

// All cascades share one tint map.
vec3 tint_cascades(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    return tint_orthographic(kind, light, point, L, needed);
}

vec3 tint_perspective(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    return filter_tint(kind, locate_perspective(light, first_tint_map(light), point, L), needed);
}

vec3 tint_cube(int kind, Light light, ShadingPoint point, vec3 L, bool needed) {
    return filter_tint(kind, locate_cube(light, first_tint_map(light), point, L), needed);
}
