// Reads targets that may be multisampled. Without multisampling, a sample's number is 0, and serves
// as the mipmap level.
#ifdef MULTISAMPLED
#define SAMPLER sampler2DMS
#else
#define SAMPLER sampler2D
#endif

uniform SAMPLER u_source;
uniform SAMPLER u_layer_counts; // count_samples in peeling.c says what it holds.

// How many layers have to be drawn one by one at a sample.
float layer_count(ivec2 texel, int i) {
    vec2 counts = round(texelFetch(u_layer_counts, texel, i).rg * 255.0);
#ifdef GLASS
    return counts.r;
#else
    return counts.r == counts.g ? 1.0 : counts.r;
#endif
}

// Whether an opaque surface hides all the glass at a sample.
bool hides_glass(ivec2 texel, int i) {
    vec2 counts = texelFetch(u_layer_counts, texel, i).rg;
    return counts.r == 0.0 && counts.g > 0.0;
}
