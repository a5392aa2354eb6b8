// The next mipmap level. Four bilinear taps give the weights 1, 3, 3, 1, so that edges do not turn
// into steps as they would with a box.
uniform sampler2D u_source;

out vec4 o_color;

void main() {
    ivec2 size = textureSize(u_source, 0);
    vec2 uv = gl_FragCoord.xy / vec2(max(size / 2, 1)), reach = 0.75 / vec2(size), other = vec2(reach.x, -reach.y);
    o_color = 0.25 * (textureLod(u_source, uv + reach, 0.0) + textureLod(u_source, uv - reach, 0.0) +
                      textureLod(u_source, uv + other, 0.0) + textureLod(u_source, uv - other, 0.0));
}
