// The most layers at any sample in a cell of CELL x CELL texels.
#include "transparency/samples.glsl"

out float o_layers;

void main() {
#ifdef MULTISAMPLED
    ivec2 last = textureSize(u_layer_counts) - 1;
#else
    ivec2 last = textureSize(u_layer_counts, 0) - 1;
#endif
    float most = 0.0;
    int at = 0;
    do {
        ivec2 texel = min(ivec2(gl_FragCoord.xy) * CELL + ivec2(at % CELL, at / CELL), last);
        for (int i = 0; i < SAMPLES; i++) most = max(most, layer_count(texel, i));
    } while (++at < CELL * CELL);
    o_layers = most / 255.0;
}
