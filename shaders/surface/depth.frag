// For shadow maps and the depth prepass, which need only depth and alpha testing.
#include "surface/material.glsl"

void main() {
#ifdef ALPHA_MASK
    if (u_color.a * material_tint().a < u_cutoffs.x) discard;
#endif
}
