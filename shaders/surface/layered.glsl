// Shades a PBR surface that uses glTF's material extensions, layered as their specifications say:
// the clearcoat over the sheen, over the specular lobe, over the diffuse or transmitted light.
#include "surface/extensions.glsl"
#include "lighting/iridescence.glsl"

// A mesh without UVs has no tangents. Its grooves then run round the vertical.
vec3 anisotropy_direction(ShadingPoint point, vec2 in_tangent_space) {
    vec3 N = point.smooth_N * point.side;
#ifdef HAS_TANGENT
    mat3 axes = tangent_frame(N);
#else
    vec3 T = normalize(vec3(N.z + 1e-9, 0.0, -N.x));
    mat3 axes = mat3(T, cross(N, T), N);
#endif
    return axes * vec3(in_tangent_space + vec2(1e-9, 0.0), 0.0);
}

Layers material_layers(ShadingPoint point, float roughness) {
    Layers layers;
    layers.coat_N = point.smooth_N;
#ifdef CLEARCOAT_NORMAL_MAP
    vec4 texel = sample_map(u_clearcoat_normal_map, MAP_CLEARCOAT_NORMAL, CLEARCOAT_NORMAL_MAP);
    layers.coat_N = point.side * mapped_normal(point.smooth_N * point.side, texel, MAP_CLEARCOAT_NORMAL, factor_clearcoat_normal_strength);
#endif
    layers.coat_roughness = max(material_clearcoat_roughness(), MIN_ROUGHNESS);
    layers.sheen_color = min(material_sheen_color(), 1.0);
    layers.sheen_roughness = max(material_sheen_roughness(), MIN_SHEEN_ROUGHNESS);
    vec3 anisotropy = material_anisotropy();
    layers.B = normalize(cross(point.N, anisotropy_direction(point, anisotropy.xy)));
    layers.T = cross(layers.B, point.N);
    layers.anisotropy = anisotropy.z;
    // A medium that hardly refracts cannot blur much either.
    layers.transmission_roughness = max(roughness * sqrt(clamp(2.0 * factor_ior - 2.0, 0.0, 1.0)), MIN_ROUGHNESS);
    layers.thickness = material_thickness();
    return layers;
}

// Gives the specular lobe, and the share of the base colour that is left for the light that enters.
SpecularLobe material_lobe(ShadingPoint point, vec3 base_color, out float nonmetal) {
    SpecularLobe lobe;
#ifdef SPECULAR_GLOSSINESS
    lobe.F0 = min(material_specular(), 1.0);
    lobe.F90 = 1.0;
    float roughness = 1.0 - material_glossiness();
    vec3 dielectric_F0 = vec3(0.0);
    nonmetal = 1.0 - max_of(lobe.F0);
#else
    vec2 factors = material_metallic_roughness();
    float strength = material_specular_factor(), roughness = factors.y;
    vec3 dielectric_F0 = min(reflectance_between(vec3(factor_ior), 1.0) * material_specular_color(), 1.0) * strength;
    lobe.F0 = mix(dielectric_F0, base_color, factors.x);
    lobe.F90 = mix(strength, 1.0, factors.x);
    nonmetal = 1.0 - factors.x;
#endif
#ifdef IRIDESCENCE
    float thickness = material_film_thickness(), film = thickness > 0.0 ? material_iridescence() : 0.0;
    vec3 film_F0 = iridescent_F0(lobe.F0, factor_iridescence_ior, thickness, clamp(dot(point.N, point.V), 0.0, 1.0));
    lobe.F0 = mix(lobe.F0, film_F0, film);
    lobe.F90 = mix(lobe.F90, 1.0, film);
    dielectric_F0 = mix(dielectric_F0, film_F0, film * nonmetal);
#endif
    lobe.roughness = clamp(roughness, MIN_ROUGHNESS, 1.0);
    // A light of intensity 1 makes an ordinary white surface white, so the usual 4% is not taken off.
    lobe.diffuse_share = min((1.0 - max_of(dielectric_F0)) / 0.96, 1.0);
    lobe.layers = material_layers(point, roughness);
    return lobe;
}

// Returns the reflected and emitted light. The scene behind is to be blurred for `roughness`, and
// multiplied by `transmittance`.
vec3 layered_light(ShadingPoint point, vec3 tint, float occlusion, out vec3 transmittance, out float roughness) {
    vec3 base_color = tint * u_color.rgb;
    float nonmetal;
    SpecularLobe lobe = material_lobe(point, base_color, nonmetal);
    roughness = lobe.roughness > MIN_ROUGHNESS ? lobe.roughness : 0.0;
    LightSum light = sum_lights(point, lobe, occlusion);
    vec3 attenuation = material_attenuation(lobe.layers.thickness);

    vec3 color = base_color * light.diffuse + tint * material_ambient() * light.ambient;
#ifdef DIFFUSE_TRANSMISSION
    color = mix(color, material_diffuse_transmission_color() * attenuation * light.layers.diffuse_behind, material_diffuse_transmission());
#endif
    transmittance = vec3(0.0);
#ifdef TRANSMISSION
    float transmission = material_transmission();
    color *= 1.0 - transmission;
    transmittance = min(base_color, 1.0) * attenuation * light.layers.unreflected * (transmission * nonmetal);
#endif
    color = color * nonmetal + light.specular + transmittance * light.layers.specular_behind;
#ifdef SHEEN
    float passed = under_sheen(lobe.layers, dot(point.N, point.V));
    color = color * passed + lobe.layers.sheen_color * light.layers.sheen;
    transmittance *= passed;
#endif
    color += material_emissive();
#ifdef CLEARCOAT
    float coat = material_clearcoat() * fresnel(vec3(0.04), 1.0, min(abs(dot(lobe.layers.coat_N, point.V)), 1.0)).x;
    color = mix(color, light.layers.coat, coat);
    transmittance *= 1.0 - coat;
#endif
    return color;
}
