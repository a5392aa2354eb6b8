// One triangle that covers the target, at the far plane.
#include "common/clip.glsl"

void main() {
    gl_Position = to_gl_clip(vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0));
}
