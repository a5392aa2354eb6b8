// A shadow map in grey, by distance from its light: black at the nearest, white where it is empty.
uniform sampler2D u_shadow_atlas;

// [0]: the scale and offset from pixels to atlas texels. [1]: near and far; far is 0 if orthographic.
uniform vec4 u_params[2];

out vec4 o_color;

void main() {
    float depth = texelFetch(u_shadow_atlas, ivec2(gl_FragCoord.xy * u_params[0].xy + u_params[0].zw), 0).r;
    float near = u_params[1].x, far = u_params[1].y;
    // A point or spot light sees things at very different distances, so its scale is logarithmic.
    float darkest = max(near, far / 300.0);
    float grey = far > 0.0 ? log(near / max(depth, 1e-20) / darkest) / log(far / darkest) : 1.0 - depth;
    o_color = vec4(vec3(clamp(grey, 0.0, 1.0)), 1.0);
}
