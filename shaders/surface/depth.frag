// For shadow maps and the depth prepass, which need only depth and alpha testing.
#include "surface/material.glsl"

#ifdef SLOPES
out vec4 o_slopes; // How the depth changes from one pixel to the next.
#endif

void main() {
#ifdef SLOPES
    o_slopes = vec4(dFdx(gl_FragCoord.z), dFdy(gl_FragCoord.z), 0.0, 0.0);
#endif
#ifdef ALPHA_MASK
    if (u_color.a * material_tint().a < u_cutoffs.x) discard;
#endif
}
