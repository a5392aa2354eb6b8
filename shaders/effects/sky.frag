// The sky, wherever nothing was drawn: a gradient, or with SKY_CUBE or SKY_PANORAMA a picture.
#include "lighting/lights.glsl"
#include "common/panorama.glsl"
#include "common/output.glsl"

uniform mat3 u_rays; // from a pixel to its direction, in a space with +Y up and -Z in front

// color (a: mipmap level), glow (a: haze, in radians), zenith, horizon, ground
uniform vec4 u_params[5];

#ifdef SKY_CUBE
uniform samplerCube u_source;
#else
uniform sampler2D u_source;
#endif

vec3 sky_towards(vec3 d) {
#if defined SKY_CUBE
    // GL's cube is made to be seen from outside; from inside, z must be turned over.
    return textureLod(u_source, vec3(d.xy, -d.z), u_params[0].a).rgb;
#elif defined SKY_PANORAMA
    return textureLod(u_source, panorama_uv(d), u_params[0].a).rgb;
#else
    // Most of the change comes near the horizon, as in a real sky.
    float low = 1.0 - abs(d.y);
    return mix(d.y > 0.0 ? u_params[2].rgb : u_params[4].rgb, u_params[3].rgb, low * low * low * low);
#endif
}

void main() {
    vec3 d = normalize(u_rays * vec3(gl_FragCoord.xy, 1.0));
    vec3 color = sky_towards(d) * u_params[0].rgb + u_params[1].rgb;
#ifdef FOG
    float clear = smoothstep(0.0, max(u_params[1].a, 1e-6), asin(clamp(d.y, 0.0, 1.0)));
    color = mix(frame_fog_color, color, u_params[1].a > 0.0 ? max(clear, frame_fog_floor) : 1.0);
#endif
    write_light(color, 1.0);
}
