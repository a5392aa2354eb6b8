// Fast approximate anti-aliasing, after Timothy Lottes's paper (NVIDIA, 2009): find an edge by its
// contrast, follow it to both ends, and blend across it by where on the step this pixel lies.
#include "common/gamma.glsl"

uniform sampler2D u_source; // finished pixels with straight alpha, filtered linearly

out vec4 o_color;

const float LEAST_CONTRAST = 1.0 / 32.0, RELATIVE_CONTRAST = 1.0 / 8.0;
const int SEARCH_STEPS = 8;

// Coverage counts too, so that a black object has an edge against a transparent background.
float luma(vec4 color) {
    return dot(color.rgb, vec3(0.299, 0.587, 0.114)) + color.a;
}

vec4 pixel(ivec2 offset) {
    return texelFetch(u_source, clamp(ivec2(gl_FragCoord.xy) + offset, ivec2(0), textureSize(u_source, 0) - 1), 0);
}

// Walks along the line between two rows while their mean stays near `mean`.
// Returns the distance, and how the mean differs there.
vec2 find_end(vec2 start, vec2 along, float mean, float tolerance, bool edge) {
    vec2 size = vec2(textureSize(u_source, 0)), end = vec2(0.0);
    int i = 0, steps = edge ? SEARCH_STEPS : 0;
    do {
        float range = end.x + (i < 4 ? 1.0 : i < 6 ? 2.0 : 4.0);
        float change = luma(textureLod(u_source, (start + along * range) / size, 0.0)) - mean;
        end = abs(end.y) < tolerance ? vec2(range, change) : end;
        steps = abs(end.y) < tolerance ? steps : 0;
    } while (++i < steps);
    return end;
}

vec4 premultiplied(vec4 color) {
    return vec4(decode(color.rgb) * color.a, color.a);
}

void main() {
    vec4 center = pixel(ivec2(0, 0));
    float M = luma(center);
    float N = luma(pixel(ivec2(0, -1))), S = luma(pixel(ivec2(0, 1)));
    float W = luma(pixel(ivec2(-1, 0))), E = luma(pixel(ivec2(1, 0)));
    float NW = luma(pixel(ivec2(-1, -1))), NE = luma(pixel(ivec2(1, -1)));
    float SW = luma(pixel(ivec2(-1, 1))), SE = luma(pixel(ivec2(1, 1)));
    float brightest = max(M, max(max(N, S), max(W, E)));
    float contrast = brightest - min(M, min(min(N, S), min(W, E)));
    bool edge = contrast >= max(LEAST_CONTRAST, (brightest - 1.0) * RELATIVE_CONTRAST);

    bool level = abs(NW + SW - 2.0 * W) + 2.0 * abs(N + S - 2.0 * M) + abs(NE + SE - 2.0 * E) >=
                 abs(NW + NE - 2.0 * N) + 2.0 * abs(W + E - 2.0 * M) + abs(SW + SE - 2.0 * S);
    float before = level ? N : W, after = level ? S : E;
    bool backwards = abs(before - M) >= abs(after - M);
    float other = backwards ? before : after, mean = (M + other) / 2.0;
    vec2 along = level ? vec2(1.0, 0.0) : vec2(0.0, 1.0), across = backwards ? -along.yx : along.yx;

    vec2 start = gl_FragCoord.xy + across / 2.0;
    float tolerance = abs(other - M) / 4.0;
    vec2 a = find_end(start, along, mean, tolerance, edge), b = find_end(start, -along, mean, tolerance, edge);
    vec2 nearer = a.x < b.x ? a : b;
    // Only the side of the step that the other row takes over from is blended.
    float on_step = nearer.y * (M - mean) < -tolerance * tolerance
                        ? 0.5 - (nearer.x - 0.5) / max(a.x + b.x - 1.0, 1.0) : 0.0;
    // A pixel unlike all its neighbours is detail too fine for the grid, and is softened too.
    float around = (2.0 * (N + S + W + E) + NW + NE + SW + SE) / 12.0;
    float speck = smoothstep(0.0, 1.0, abs(around - M) / max(contrast, 1e-6));
    float blend = max(on_step, speck * speck * 0.5);

    vec4 mixed = mix(premultiplied(center), premultiplied(pixel(ivec2(across))), blend);
    o_color = edge ? vec4(encode(min(mixed.rgb / max(mixed.a, 1e-6), 1.0)), mixed.a) : center;
}
