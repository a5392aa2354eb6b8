// Shadow maps need only depth, and the holes in cut-outs.
#include "material.glsl"

void main() {
#ifdef ALPHA_MASK
    if (u_color.a * material_tint().a < u_cutoffs.x) discard;
#endif
}
