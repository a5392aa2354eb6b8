// Makes each finished pixel from its samples. They are tone mapped one by one, so that a bright
// edge stays smooth, and averaged as linear light.
#include "tonemap.glsl"
#include "gamma.glsl"

#ifdef MULTISAMPLED
uniform sampler2DMS u_source;
#define FETCH(i) texelFetch(u_source, ivec2(gl_FragCoord.xy), i)
#else
uniform sampler2D u_source;
#define FETCH(i) texelFetch(u_source, ivec2(gl_FragCoord.xy) * FACTOR + ivec2(i % FACTOR, i / FACTOR), 0)
#endif

uniform vec4 u_background; // linear and premultiplied

out vec4 o_color;

// A sample as premultiplied linear display values, over the background.
vec4 displayed(vec4 stored) {
#ifdef LINEAR_TARGET
    vec3 color = tonemap(stored.rgb / max(stored.a, 1e-6));
    return vec4(color * stored.a, stored.a) + u_background * (1.0 - stored.a);
#else
    return vec4(decode(stored.rgb), stored.a); // alpha is 1, or 0 over black
#endif
}

void main() {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < SAMPLES; i++) sum += displayed(FETCH(i));
    o_color = vec4(encode(min(sum.rgb / max(sum.a, 1e-6), 1.0)), sum.a / float(SAMPLES));
}
