// The mean of a texel's samples: their COLOR, their WEIGHT, or their WEIGHTED_COLOR.
#include "transparency/samples.glsl"

out vec4 o_color;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec4 sum = vec4(0.0);
    for (int i = 0; i < SAMPLES; i++) {
#if defined COLOR
        sum += texelFetch(u_source, texel, i);
#elif defined WEIGHT
        sum += hides_glass(texel, i) ? 0.0 : 1.0;
#else
        sum += hides_glass(texel, i) ? vec4(0.0) : texelFetch(u_source, texel, i);
#endif
    }
    o_color = sum / float(SAMPLES);
}
