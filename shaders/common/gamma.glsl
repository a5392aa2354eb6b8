// The output curve, both ways: a plain power with GAMMA_POWER, otherwise sRGB (IEC 61966-2-1).
// The polynomials interpolate the sRGB curves at Chebyshev nodes, and on a CPU take a third of the
// time of pow.
uniform float u_gamma;

vec3 encode(vec3 c) {
#ifdef GAMMA_POWER
    return pow(c, vec3(1.0 / u_gamma));
#else
    // 1.055 c^(1 / 2.4) - 0.055 to within 6e-7, as a polynomial in the fourth root of c.
    vec3 s = sqrt(c), t = sqrt(s);
    vec3 low = (-0.05858168 + 0.12550608 * t) + s * (1.45024210 - 1.12084929 * t);
    vec3 high = (1.14651502 - 0.83378652 * t) + s * (0.35894637 - 0.06799226 * t);
    return mix(low + c * high, c * 12.92, lessThanEqual(c, vec3(0.0031308)));
#endif
}

vec3 decode(vec3 c) {
#ifdef GAMMA_POWER
    return pow(c, vec3(u_gamma));
#else
    // u^2.4 to within 2e-6 of itself, as u^2 times a polynomial in the root of u.
    vec3 u = (c + 0.055) / 1.055, s = sqrt(u);
    vec3 low = (0.02849031 + 1.42418576 * s) + u * (-1.23791489 + 1.90629204 * s);
    vec3 high = (-2.16526906 + 1.59691440 * s) + u * (-0.67819459 + 0.12549622 * s);
    return mix(u * u * (low + u * u * high), c / 12.92, lessThanEqual(c, vec3(0.04045)));
#endif
}
