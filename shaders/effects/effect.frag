// Shades one quad of steam, fire, rain or lightning; one of these is defined.
#include "lighting/lights.glsl"
#include "common/fog.glsl"
#include "lighting/light_types.glsl"
#include "common/noise.glsl"
#include "common/output.glsl"

in vec3 v_position;
in vec3 v_quad;

// The vectors of the Effect struct.
uniform vec4 u_params[8];
#define COLOR u_params[0]
#define FOOT u_params[1]
#define FREQUENCIES u_params[5]
#define WEIGHTS u_params[6]
#define RISE u_params[7]

// The light that droplets scatter towards the eye. They have no normal, and scatter mostly forwards.
vec3 scattered_light(vec3 P, float forward) {
    vec3 V = towards_eye(P);
    vec3 sum = frame_ambient + (frame_studio_sky + frame_studio_ground) / 2.0 + frame_harmonics(0);
    int i;
#define RUN(first, end, from_type, shadow_kind, tint_kind, filter_kind)                            \
    i = first;                                                                                     \
    do {                                                                                           \
        IncidentLight incident = from_type(light_at(i), P, vec3(0.0));                                             \
        ShadingPoint point = ShadingPoint(P, incident.L, incident.L, incident.L, V, 1.0, 0.0, 0.0);                   \
        Visibility lit = shadow_visibility(light_at(i), shadow_kind(SHADOW_HARD, light_at(i), point, incident.L, true) * \
                                                        tint_kind(SHADOW_HARD, light_at(i), point, incident.L, true)); \
        float behind = max(-dot(incident.L, V), 0.0);                                              \
        sum += incident.color * (light_at(i).ambient_share + lit * (0.6 + forward * behind * behind));  \
    } while (end - first > 1 && ++i < end);
    LIGHT_RUNS
    return sum;
}

// Three octaves that rise. `p` is in heights of the plume; `stretch` draws the cells out upwards.
float rising_noise(vec3 p, float stretch, out float coarse) {
    vec3 cells = p * vec3(stretch, 1.0, stretch);
    coarse = noise(cells * FREQUENCIES.x - vec3(0.0, RISE.x, 0.0));
    // The coarse octave pushes the finer ones about, which curls them into streaks.
    cells.xz += (coarse - 0.5) * 0.12;
    return dot(WEIGHTS.xyz, vec3(coarse, noise(cells * FREQUENCIES.y - vec3(0.0, RISE.y, 0.0)),
                                 noise(cells * FREQUENCIES.z - vec3(0.0, RISE.z, 0.0))));
}

void main() {
    vec3 p = (v_position - FOOT.xyz) * mat3(u_params[2].xyz, u_params[3].xyz, u_params[4].xyz);
    float coarse;
#if defined STEAM
    float n = rising_noise(p, 1.5, coarse);
    float r = length(p.xz) / (FOOT.w * mix(0.6, 1.0, smoothstep(0.0, 0.5, p.y)));
    float shape = (1.0 - smoothstep(0.45, 1.0, r)) * smoothstep(0.0, 0.06, p.y) * (1.0 - smoothstep(0.45, 1.0, p.y));
    // Puffs where the noise is high, with holes between, and streaks along one of its contours.
    // There are fewer of both away from the middle and the foot.
    float level = n - 0.4 - 0.08 * r - 0.1 * smoothstep(0.0, 0.35, p.y);
    float puff = smoothstep(0.02, 0.14, level), streak = 1.0 - smoothstep(0.0, 0.03, abs(level));
    float alpha = 1.0 - exp(-1.5 * shape * (puff + 0.45 * streak) * COLOR.a);
    float rim = FREQUENCIES.w * max(1.0 - shape, streak);
    vec3 light = COLOR.rgb * scattered_light(v_position, 0.5 + rim) * (1.0 + 0.6 * rim);
    write_light(apply_fog(light, v_position) * alpha, alpha);
#elif defined FIRE
    float n = rising_noise(p * vec3(1.0, 0.6, 1.0), 1.3, coarse);
    float r = length(p.xz) / FOOT.w;
    // Hot in a cone, which the noise eats into more and more on the way up, leaving tongues.
    float heat = 1.0 - r * r - 1.05 * p.y + (n - 0.5) * (0.9 + 2.2 * p.y);
    heat *= smoothstep(0.0, 0.06, p.y) * (1.0 - smoothstep(0.8, 1.0, p.y)) * (1.0 - smoothstep(0.8, 1.0, r));
    heat = clamp(heat, 0.0, 1.0);
    float amount = smoothstep(0.05, 0.3, heat) * COLOR.a;
    // Where it is hottest, the weaker channels catch up with the strongest.
    float peak = max(max(COLOR.r, COLOR.g), max(COLOR.b, 1e-9));
    vec3 glow = peak * pow(max(COLOR.rgb / peak, 1e-4), vec3(1.25 - 0.8 * heat)) * (0.8 + 3.5 * heat * heat);
    write_light(glow * (amount * fog_visibility(v_position)), 1.0 - exp(-0.9 * amount));
#elif defined RAIN
    float alpha = v_quad.z * max(1.0 - v_quad.x * v_quad.x, 0.0) * max(1.0 - v_quad.y * v_quad.y, 0.0);
    // A drop is a small lens on the whole sky, for which the fog's colour stands in.
    vec3 light = COLOR.rgb * (scattered_light(v_position, 2.0) + frame_fog_color);
    write_light(apply_fog(light, v_position) * alpha, alpha);
#else
    float core = max(1.0 - abs(v_quad.x), 0.0);
    write_light(COLOR.rgb * (v_quad.z * core * core), 0.0);
#endif
}
