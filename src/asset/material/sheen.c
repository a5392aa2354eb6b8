// The formulas are those of shaders/lighting/layers.glsl.
#include "asset/material/sheen.h"

#include "base/math/geometry.h"

enum { POLAR_STEPS = 32, AZIMUTH_STEPS = 8 };

static float fit(float x, float alpha) {
    const float t = (1 - alpha) * (1 - alpha);
    const float power = powf(x, glm_lerp(0.19823F, 0.16801F, t));
    return glm_lerp(21.5473F, 25.3245F, t) / (1 + glm_lerp(3.82987F, 3.32435F, t) * power) +
           glm_lerp(-1.97760F, -1.27393F, t) * x + glm_lerp(-4.32054F, -4.85967F, t);
}

static float lambda(float cosine, float alpha) {
    return expf(cosine < 0.5F ? fit(cosine, alpha)
                              : 2 * fit(0.5F, alpha) - fit(fmaxf(1 - cosine, 0), alpha));
}

// Half vectors are sampled by the distribution times N.H, which leaves the masking as their weight.
float sheen_albedo(float cosine, float roughness) {
    roughness = fmaxf(roughness, (float)MIN_SHEEN_ROUGHNESS);
    const float alpha = roughness * roughness;
    const float nv = fmaxf(cosine, 0.01F);
    const float view_masking = 1 + lambda(nv, alpha);
    float sum = 0;
    for (int i = 0; i < POLAR_STEPS; i++) {
        // Only the half vectors nearest to the normal reflect upwards, so the steps are finer
        // there.
        const float step = ((float)i + 0.5F) / POLAR_STEPS;
        const float sine = powf(step * step, alpha / (2 * alpha + 1));
        const float nh = sqrtf(1 - sine * sine);
        // Beyond this azimuth, the reflection is below the horizon.
        const float sideways = sqrtf(1 - nv * nv) * sine;
        const float widest =
            acosf(glm_clamp((nv / (2 * nh) - nv * nh) / fmaxf(sideways, 1e-9F), -1, 1));
        for (int j = 0; widest > 0 && j < AZIMUTH_STEPS; j++) {
            const float vh = sideways * cosf(widest * ((float)j + 0.5F) / AZIMUTH_STEPS) + nv * nh;
            const float nl = fmaxf(2 * vh * nh - nv, 0);
            sum += 2 * step * widest * vh / (nh * nv * (view_masking + lambda(nl, alpha)));
        }
    }
    return fminf(sum / (GLM_PIf * POLAR_STEPS * AZIMUTH_STEPS), 1);
}
