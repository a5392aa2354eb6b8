// The lobes that glTF's material extensions add to PBR, under lights and under an environment.
// Like brdf.glsl, which it needs, it leaves out the factor 1 / pi.

#if defined TRANSMISSION || defined DIFFUSE_TRANSMISSION
#define BACKLIT
#endif

// What the extensions say about the point being shaded.
struct Layers {
    vec3 coat_N;
    float coat_roughness;
    vec3 sheen_color;
    float sheen_roughness;
    vec3 T, B; // Highlights stretch along T.
    float anisotropy;
    float transmission_roughness;
    float thickness;
};

// The light that each lobe sends to the eye, before its colour and its weight are applied.
struct LayerSum {
    vec3 coat, sheen;
    vec3 diffuse_behind;  // For diffuse transmission.
    vec3 specular_behind; // For transmission: only the lights, as the scene is seen by refraction.
    vec3 unreflected;     // The share of uniform light that enters the base instead of reflecting.
};

float ggx_towards(float roughness, vec3 N, vec3 L, vec3 V) {
    float NdotL = max(dot(N, L), 0.0), NdotH = clamp(dot(N, half_vector(L, V)), 0.0, 1.0);
    return ggx(roughness * roughness, NdotH, NdotL, clamp(dot(N, V), 1e-4, 1.0)) * NdotL;
}

// GGX with a roughness for each axis (Burley, 2012; Heitz, 2014).
float anisotropic_ggx(Layers layers, float alpha, vec3 N, vec3 L, vec3 V, vec3 H) {
    mat3 axes = mat3(layers.T, layers.B, N);
    vec3 scale = vec3(mix(alpha, 1.0, layers.anisotropy * layers.anisotropy), alpha, 1.0);
    vec3 h = H * axes / scale, l = L * axes, v = V * axes;
    float d = dot(h, h), masking = max(l.z, 0.0) * length(v * scale) + max(v.z, 1e-4) * length(l * scale);
    return 1.0 / max(scale.x * scale.y * d * d * 2.0 * masking, 1e-12);
}

// Bending the normal smears a prefiltered environment along the grooves (McAuley, 2015).
vec3 anisotropic_normal(Layers layers, float roughness, vec3 N, vec3 V) {
    float straight = 1.0 - layers.anisotropy * (1.0 - roughness);
    return normalize(mix(cross(cross(layers.B, V), layers.B), N, max(straight * straight * straight * straight, 1e-6)));
}

// Sheen is that of Estevez and Kulla, "Production Friendly Microfacet Sheen BRDF", 2017.
// src/asset/material/sheen.c integrates the same formulas.
float sheen_fit(float x, float alpha) {
    float t = (1.0 - alpha) * (1.0 - alpha);
    vec4 k = mix(vec4(21.5473, 3.82987, 0.19823, -1.97760), vec4(25.3245, 3.32435, 0.16801, -1.27393), t);
    return k.x / (1.0 + k.y * pow(max(x, 1e-9), k.z)) + k.w * x + mix(-4.32054, -4.85967, t);
}

float sheen_lambda(float cosine, float alpha) {
    float fit = sheen_fit(min(cosine, 1.0 - cosine), alpha);
    return exp(cosine < 0.5 ? fit : 2.0 * sheen_fit(0.5, alpha) - fit);
}

// The sheen BRDF times N.L.
float sheen_lobe(float roughness, float NdotH, float NdotL, float NdotV) {
    float alpha = roughness * roughness;
    float D = (1.0 + 0.5 / alpha) * pow(max(1.0 - NdotH * NdotH, 1e-9), 0.5 / alpha);
    return D / (4.0 * NdotV * (1.0 + sheen_lambda(NdotV, alpha) + sheen_lambda(NdotL, alpha)));
}

float sheen_towards(float roughness, vec3 N, vec3 L, vec3 V) {
    float NdotL = clamp(dot(N, L), 0.0, 1.0);
    // The paper's softening is left out, as in glTF, so only the last few degrees fade to the terminator.
    return sheen_lobe(roughness, dot(N, half_vector(L, V)), NdotL, clamp(dot(N, V), 0.01, 1.0)) * min(NdotL * 20.0, 1.0);
}

// The mean radiance of the surroundings, weighted by the sheen's lobe. Fibres catch light from near
// the horizon, mostly on the eye's side, which no single lookup can stand for. So the taps lie on a
// spiral that is densest at the horizon, and each is blurred to reach its neighbours.
vec3 ibl_sheen(float roughness, vec3 N, vec3 V) {
#ifdef ENVIRONMENT
    const float TAPS = 12.0, GOLDEN_ANGLE = 2.39996323, TAP_ROUGHNESS = 0.5;
    roughness = max(roughness, 0.25); // A narrower lobe would fall between the taps.
    // The spiral is turned from the picture's axes to the normal, so it does not spin where N meets V.
    vec3 right = normalize(cross(frame_to_picture[1], V));
    vec3 T = normalize(right - (N + V) * (dot(N, right) / max(1.0 + dot(N, V), 0.1))), B = cross(N, T);
    float NdotV = clamp(dot(N, V), 0.01, 1.0), tap = 0.0;
    vec4 sum = vec4(0.0);
    do {
        float step = (tap + 0.5) / TAPS, NdotL = step * step, turn = tap * GOLDEN_ANGLE;
        vec3 L = (T * cos(turn) + B * sin(turn)) * sqrt(1.0 - NdotL * NdotL) + N * NdotL;
        float weight = step * sheen_lobe(roughness, dot(N, half_vector(L, V)), NdotL, NdotV) + 1e-20;
        sum += vec4(ibl_specular(L, TAP_ROUGHNESS), 1.0) * weight;
    } while (++tap < TAPS);
    return sum.rgb / sum.a;
#else
    return ibl_diffuse(N); // The studio's softboxes reach sheen as direct lights.
#endif
}

// The share of the light from one direction that white sheen reflects.
float sheen_albedo(Layers layers, float cosine) {
    return dfg_entry(clamp(cosine, 0.0, 1.0), layers.sheen_roughness).z;
}

// The share that passes the sheen and reaches the base.
float under_sheen(Layers layers, float cosine) {
#ifdef SHEEN
    return 1.0 - max_of(layers.sheen_color) * sheen_albedo(layers, cosine);
#else
    return 1.0;
#endif
}

// Adds a light to the lobes that lie over the base. Returns what reaches the base, relative to
// under_sheen for the eye's direction, which scales the whole base afterwards. `coat` is the
// clearcoat's BRDF times N.L.
vec3 add_light_in_front(inout LayerSum sum, Layers layers, ShadingPoint point, vec3 L, vec3 light, float coat) {
#ifdef CLEARCOAT
    sum.coat += light * coat;
#endif
#ifdef SHEEN
    sum.sheen += light * sheen_towards(layers.sheen_roughness, point.N, L, point.V);
    light *= min(under_sheen(layers, dot(point.N, L)) / max(under_sheen(layers, dot(point.N, point.V)), 1e-4), 1.0);
#endif
    return light;
}

void add_light_behind(inout LayerSum sum, Layers layers, ShadingPoint point, vec3 L, vec3 light, float diffuse_share, float specular_share) {
#ifdef NORMAL_MAP
    light *= clamp(-dot(point.smooth_N, L) * 20.0, 0.0, 1.0);
#endif
#ifdef DIFFUSE_TRANSMISSION
    sum.diffuse_behind += light * (diffuse_share * max(-dot(point.N, L), 0.0));
#endif
#ifdef TRANSMISSION
    // A thin wall's BTDF is its BRDF for the light's mirror image.
    sum.specular_behind += light * (specular_share * ggx_towards(layers.transmission_roughness, point.N, reflect(L, point.N), point.V));
#endif
}

// `ambient` is the uniform light, with the occlusion already applied.
void add_surroundings(inout LayerSum sum, Layers layers, ShadingPoint point, vec3 ambient, float occlusion, vec4 traced) {
#ifdef CLEARCOAT
    vec3 R = dominant_direction(point.V, layers.coat_N, layers.coat_roughness);
    sum.coat += surroundings(R, layers.coat_roughness, occlusion, ambient, traced);
#endif
#ifdef SHEEN
    sum.sheen += (ibl_sheen(layers.sheen_roughness, point.N, point.V) * occlusion + ambient) * sheen_albedo(layers, dot(point.N, point.V));
#endif
#ifdef DIFFUSE_TRANSMISSION
    sum.diffuse_behind += (ibl_diffuse(-point.N) * occlusion + ambient) * sum.unreflected;
#endif
}

// For a light behind the surface, shadows are looked up on the lit side, where the light enters.
ShadingPoint on_lit_side(ShadingPoint point, Layers layers, vec3 L) {
    float behind = float(dot(point.smooth_N, L) < 0.0), flip = 1.0 - 2.0 * behind;
    point.P += L * (layers.thickness * behind);
    point.bulge *= 1.0 - behind;
    point.smooth_N *= flip;
    point.face_N *= flip;
    point.V *= flip;
    return point;
}
