#include "frame/inverse_tonemap.h"

// No tone map quite reaches white.
#define MAX_INVERTIBLE 0.998F

static vec3s inverse_aces(vec3s color) {
    const mat3s to_working = {{{0.59719F, 0.07600F, 0.02840F},
                               {0.35458F, 0.90834F, 0.13383F},
                               {0.04823F, 0.01566F, 0.83777F}}};
    const mat3s to_display = {{{1.60475F, -0.10208F, -0.00327F},
                               {-0.53108F, 1.10813F, -0.07276F},
                               {-0.07367F, -0.00605F, 1.07602F}}};
    vec3s fitted = glms_mat3_mulv(glms_mat3_inv(to_display), color);
    for (int i = 0; i < 3; i++) { // The ACES fit is a ratio of quadratics.
        const float y = glm_clamp(fitted.raw[i], 0, MAX_INVERTIBLE);
        const float a = 1 - 0.983729F * y;
        const float b = 0.0245786F - 0.432951F * y;
        fitted.raw[i] = (sqrtf(b * b + 4 * a * (0.000090537F + 0.238081F * y)) - b) / (2 * a);
    }
    return glms_vec3_scale(glms_mat3_mulv(glms_mat3_inv(to_working), fitted), 0.6F);
}

static vec3s inverse_neutral(vec3s color) {
    const float f90 = 0.04F;
    const float knee = 0.8F - f90;
    const float mapped_peak = glms_vec3_max(color);
    if (mapped_peak > knee) {
        const float peak = (1 - knee) * (1 - knee) / (1 - mapped_peak) - 1 + 2 * knee;
        const float saturation = 1 / (0.15F * (peak - mapped_peak) + 1);
        color = glms_vec3_scale(glms_vec3_subs(color, mapped_peak * (1 - saturation)),
                                peak / (mapped_peak * saturation));
    }
    const float min_channel = fmaxf(glms_vec3_min(color), 0);
    return glms_vec3_adds(color,
                          min_channel < f90 ? sqrtf(4 * f90 * min_channel) - min_channel : f90);
}

vec3s inverse_tonemap(Tonemap tonemap, vec3s color) {
    if (tonemap == TONEMAP_NONE) {
        return color;
    }
    color = glms_vec3_clamp(color, 0, MAX_INVERTIBLE);
    color = tonemap == TONEMAP_REINHARD
                ? glms_vec3_div(color, glms_vec3_sub(glms_vec3_one(), color))
            : tonemap == TONEMAP_ACES ? inverse_aces(color)
                                      : inverse_neutral(color);
    return glms_vec3_maxv(color, glms_vec3_zero());
}
