// One step down or up the bloom's pyramid: four filtered taps that make a tent.
uniform sampler2D u_source;
uniform vec4 u_params[1]; // source texels a target pixel, how far apart the taps are, the opacity

out vec4 o_color;

void main() {
    vec2 texel = 1.0 / vec2(textureSize(u_source, 0));
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 4; i++) {
        vec2 offset = (vec2(i % 2, i / 2) - 0.5) * u_params[0].y;
        sum += textureLod(u_source, (gl_FragCoord.xy * u_params[0].x + offset) * texel, 0.0).rgb;
    }
    o_color = vec4(sum / 4.0, 1.0) * u_params[0].z;
}
