// One sample's share of the mean, which blending adds up.
uniform sampler2D u_source;
uniform vec4 u_params[1]; // x: the share

out vec4 o_color;

void main() {
    o_color = texelFetch(u_source, ivec2(gl_FragCoord.xy), 0) * u_params[0].x;
}
