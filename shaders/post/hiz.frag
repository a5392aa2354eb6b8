// The finest Hi-Z level: the farthest depth in each cell of CELL x CELL texels of the depth buffer.
#ifdef MULTISAMPLED
uniform sampler2DMS u_source;
#define SIZE textureSize(u_source)
#else
uniform sampler2D u_source;
#define SIZE textureSize(u_source, 0)
#endif

out float o_depth;

void main() {
    ivec2 corner = ivec2(gl_FragCoord.xy) * CELL, last = SIZE - 1;
    o_depth = 1.0;
    int row = 0;
    do {
        for (int column = 0; column < CELL; column++) {
            ivec2 texel = min(corner + ivec2(column, row), last);
            // Without multisampling, `i` is 0 and serves as the mipmap level.
            for (int i = 0; i < SAMPLES; i++) o_depth = min(o_depth, texelFetch(u_source, texel, i).r);
        }
    } while (++row < CELL);
}
