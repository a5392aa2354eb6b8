// Shades a surface. It writes finished 8-bit colours or, with LINEAR_TARGET, premultiplied light
// for resolve.frag to finish.
#include "material.glsl"
#include "lights.glsl"
#include "fog.glsl"
#include "tonemap.glsl"
#include "gamma.glsl"

uniform float u_exposure;

out vec4 o_color;

#ifdef LIT
#include "lighting.glsl"

Point find_point() {
    Point point;
    point.P = v_position;
    point.V = normalize(u_to_eye.xyz - v_position * u_to_eye.w);
    // Scaled up first: in a tiny scene, the product of two steps would round to nothing.
    vec3 dx = dFdx(v_position), dy = dFdy(v_position);
    float scale = inversesqrt(max(dot(dx, dx) + dot(dy, dy), 1e-36));
    vec3 face = cross(dy * scale, dx * scale);
    point.face_N = face * inversesqrt(max(dot(face, face), 1e-30));

    vec3 N = v_normal.xyz * inversesqrt(max(dot(v_normal.xyz, v_normal.xyz), 1e-30));
    // The winding says which side is seen, unless the normals plainly disagree with it.
    float side = gl_FrontFacing ? 1.0 : -1.0;
    side = dot(N, point.face_N) * side < -0.5 ? -side : side;
    point.smooth_N = N * side;
#ifdef NORMAL_MAP
    point.N = material_normal(N) * side;
#else
    point.N = point.smooth_N;
#endif
    point.bulge = v_normal.w;
    point.pixel = sqrt(min(dot(dx, dx), dot(dy, dy)));
    return point;
}
#endif

void main() {
    vec4 tint = material_tint();
#ifdef LIT
    Reflected light = sum_lights(find_point());
    vec3 color = tint.rgb * (u_color.rgb * light.diffuse + u_ambient * u_ambient_light.rgb);
    color += material_specular() * light.specular;
#else
    vec3 color = tint.rgb * u_color.rgb;
#endif
    color += material_emissive();
#ifdef FOG
    color = through_fog(color, v_position);
#endif
    // The upper limit is what a half float holds.
    color = clamp(color * u_exposure, 0.0, 65000.0);

    float alpha = 1.0;
#if defined ALPHA_MASK
    if (u_color.a * tint.a < u_alpha_cutoff) discard;
#elif defined ALPHA_BLEND
    alpha = u_color.a * tint.a;
#endif
#ifdef LINEAR_TARGET
    o_color = vec4(color * alpha, alpha);
#else
    o_color = vec4(encode(tonemap(color)), 1.0);
#endif
}
