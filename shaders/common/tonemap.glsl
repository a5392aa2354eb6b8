// From exposed linear light to linear display values between 0 and 1.
vec3 tonemap(vec3 c) {
#if defined TONEMAP_REINHARD
    // Reinhard, Stark, Shirley and Ferwerda, 2002, on each channel.
    c = c / (1.0 + c);
#elif defined TONEMAP_ACES
    // Stephen Hill's fit of the ACES output transform. Dividing by 0.6 keeps mid-grey as bright.
    const mat3 to_working = mat3(0.59719, 0.07600, 0.02840, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777);
    const mat3 to_display = mat3(1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602);
    c = to_working * (c / 0.6);
    c = to_display * ((c * (c + 0.0245786) - 0.000090537) / (c * (0.983729 * c + 0.4329510) + 0.238081));
#elif defined TONEMAP_NEUTRAL
    // Khronos PBR Neutral: colours stay as they are up to a knee, and then roll off towards white.
    const float F90 = 0.04, knee = 0.8 - F90, desaturation = 0.15;
    float x = min(c.r, min(c.g, c.b));
    c -= x <= 2.0 * F90 ? x - x * x / (4.0 * F90) : F90;
    float p = max(max(c.r, max(c.g, c.b)), knee);
    float p_n = 1.0 - (1.0 - knee) * (1.0 - knee) / (p + 1.0 - 2.0 * knee);
    c = mix(vec3(p_n), c * (p_n / p), 1.0 / (desaturation * (p - p_n) + 1.0));
#endif
    return clamp(c, 0.0, 1.0);
}
