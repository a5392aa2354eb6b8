// Sample i of SAMPLES of a pixel in the scene target.
#ifdef MULTISAMPLED
uniform sampler2DMS u_source;

vec4 scene_sample(ivec2 pixel, int i) {
    return texelFetch(u_source, pixel, i);
}
#else
uniform sampler2D u_source;

vec4 scene_sample(ivec2 pixel, int i) {
    return texelFetch(u_source, pixel * FACTOR + ivec2(i % FACTOR, i / FACTOR), 0);
}
#endif
