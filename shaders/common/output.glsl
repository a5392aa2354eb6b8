// How a pass over the scene writes its light: as finished 8-bit colours or, with LINEAR_TARGET,
// premultiplied and linear for resolve.frag to finish.
#include "common/tonemap.glsl"
#include "common/gamma.glsl"

uniform float u_exposure;

out vec4 o_color;

void write_light(vec3 premultiplied, float alpha) {
    vec3 exposed = clamp(premultiplied * u_exposure, 0.0, 65000.0); // The range of a half float.
#ifdef LINEAR_TARGET
    o_color = vec4(exposed, alpha);
#else
    o_color = vec4(encode(tonemap(exposed)), 1.0);
#endif
}
