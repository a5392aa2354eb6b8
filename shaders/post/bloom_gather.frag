// The light above the bloom's threshold, at half the picture's size.
#include "post/samples.glsl"

uniform vec4 u_params[1]; // the picture's size, and the threshold

out vec4 o_color;

void main() {
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 4; i++) {
        ivec2 pixel = min(ivec2(gl_FragCoord.xy) * 2 + ivec2(i % 2, i / 2), ivec2(u_params[0].xy) - 1);
        vec3 light = scene_sample(pixel, i * SAMPLES / 4).rgb;
        // By its strongest channel, so that the glow keeps the light's colour.
        float peak = max(max(light.r, light.g), max(light.b, 1e-9));
        sum += light * (max(peak - u_params[0].z, 0.0) / peak);
    }
    o_color = vec4(sum / 4.0, 1.0);
}
