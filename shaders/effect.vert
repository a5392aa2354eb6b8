// Places the quads of an effect, which come relative to the eye.
#include "clip.glsl"

layout(location = 0) in vec3 a_position;
layout(location = 6) in mat3x4 a_world;
layout(location = 9) in vec4 a_tint;

uniform mat4 u_projection;

out vec3 v_position;
out vec3 v_quad; // xy: from -1 to 1 over it; z: its opacity

void main() {
    v_position = vec4(a_position, 1.0) * a_world;
    v_quad = vec3(a_position.xy, a_tint.a);
    gl_Position = to_gl_clip(u_projection * vec4(v_position, 1.0));
}
