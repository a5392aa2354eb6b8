// The output curve, both ways: a plain power with GAMMA_POWER, otherwise sRGB (IEC 61966-2-1).
uniform float u_gamma;

vec3 encode(vec3 c) {
#ifdef GAMMA_POWER
    return pow(c, vec3(1.0 / u_gamma));
#else
    return mix(1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, c * 12.92, lessThanEqual(c, vec3(0.0031308)));
#endif
}

vec3 decode(vec3 c) {
#ifdef GAMMA_POWER
    return pow(c, vec3(u_gamma));
#else
    return mix(pow((c + 0.055) / 1.055, vec3(2.4)), c / 12.92, lessThanEqual(c, vec3(0.04045)));
#endif
}
