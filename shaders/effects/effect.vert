// Places the quads of an effect, which come relative to the eye.
#include "common/clip.glsl"

layout(location = ATTRIBUTE_POSITION) in vec3 a_position;
layout(location = ATTRIBUTE_WORLD) in mat3x4 a_world;
layout(location = ATTRIBUTE_TINT) in vec4 a_tint;

uniform mat4 u_projection;

out vec3 v_position;
out vec3 v_quad; // xy: from -1 to 1 over it; z: its opacity

void main() {
    v_position = vec4(a_position, 1.0) * a_world;
    v_quad = vec3(a_position.xy, a_tint.a);
    gl_Position = to_gl_clip(u_projection * vec4(v_position, 1.0));
}
