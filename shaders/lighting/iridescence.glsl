// The reflectance of a thin film (Belcour and Barla, "A Practical Extension to Microfacet Theory for
// the Modeling of Varying Iridescence", 2017), as KHR_materials_iridescence gives it. Needs brdf.glsl.
const float PI = 3.14159265;

// The Fourier transform of the eye's three sensitivities, which are fitted by Gaussians, as linear
// sRGB. `path` is the optical path difference in nanometres.
vec3 spectral_response(float path, vec3 shift) {
    const vec4 height = vec4(5.4856e-13, 4.4201e-13, 5.2481e-13, 9.7470e-14) / 1.0685e-7;
    const vec4 center = vec4(1.6810e6, 1.7953e6, 2.2084e6, 2.2399e6);
    const vec4 variance = vec4(4.3278e9, 9.3046e9, 6.6121e9, 4.5282e9);
    const mat3 XYZ_TO_RGB = mat3(3.2404542, -0.9692660, 0.0556434, -1.5371385, 1.8760108, -0.2040259, -0.4985314, 0.0415560, 1.0572252);
    float phase = 2.0 * PI * 1e-9 * path;
    vec4 lobes = height * sqrt(2.0 * PI * variance) * cos(center * phase + shift.xyzx) * exp(-phase * phase * variance);
    return XYZ_TO_RGB * (lobes.xyz + vec3(lobes.w, 0.0, 0.0)); // X has two Gaussians.
}

vec3 reflectance_between(vec3 ior, float other_ior) {
    vec3 amplitude = (ior - other_ior) / (ior + other_ior);
    return amplitude * amplitude;
}

// The film lies between air and a base whose reflectance in air is F0.
vec3 thin_film(vec3 F0, float film_ior, float thickness, float cos_outside) {
    film_ior = mix(1.0, film_ior, smoothstep(0.0, 0.03, thickness)); // A film of no thickness is air.
    float cos_inside = sqrt(max(1.0 - (1.0 - cos_outside * cos_outside) / (film_ior * film_ior), 0.0));
    vec3 amplitude = sqrt(clamp(F0, 0.0, 0.9999)), base_ior = (1.0 + amplitude) / (1.0 - amplitude);
    float R12 = fresnel(reflectance_between(vec3(film_ior), 1.0), 1.0, cos_outside).x, T12 = 1.0 - R12;
    vec3 R23 = fresnel(reflectance_between(base_ior, film_ior), 1.0, cos_inside);
    // The phase turns by pi at a reflection from a denser medium.
    vec3 shift = PI + PI * vec3(lessThan(base_ior, vec3(film_ior)));
    float path = 2.0 * film_ior * thickness * cos_inside;

    // The Airy sum of the reflections inside the film, to its second harmonic.
    vec3 R123 = clamp(R12 * R23, 1e-5, 0.9999), r123 = sqrt(R123);
    vec3 inner = T12 * T12 * R23 / (1.0 - R123), first = (inner - T12) * r123;
    vec3 waves = first * (spectral_response(path, shift) + r123 * spectral_response(2.0 * path, 2.0 * shift));
    return clamp(R12 + inner + 2.0 * waves, 0.0, 1.0);
}

// The F0 for which Schlick's formula gives the film's reflectance at this angle. The film can then
// use the same lobe and the same DFG table as any other surface.
vec3 iridescent_F0(vec3 F0, float film_ior, float thickness, float NdotV) {
    float grazing = min(fresnel(vec3(0.0), 1.0, NdotV).x, 0.9999);
    return clamp((thin_film(F0, film_ior, thickness, NdotV) - grazing) / (1.0 - grazing), 0.0, 1.0);
}
