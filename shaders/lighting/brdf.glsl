// The metallic-roughness BRDF of glTF 2.0 (its appendix B), on light that is already divided by pi.

// Below this roughness, a light's highlight would fall between pixels.
const float MIN_ROUGHNESS = 0.045;

float max_of(vec3 v) {
    return max(v.r, max(v.g, v.b));
}

vec3 half_vector(vec3 L, vec3 V) {
    vec3 H = L + V;
    return H * inversesqrt(max(dot(H, H), 1e-12));
}

// A rough surface's lobe leans from the mirror direction towards its normal.
vec3 dominant_direction(vec3 V, vec3 N, float roughness) {
    float alpha = roughness * roughness;
    return normalize(mix(reflect(-V, N), N, alpha * alpha));
}

// GGX's distribution (Walter et al., 2007) times Smith's height-correlated masking (Heitz, 2014).
float ggx(float alpha, float NdotH, float NdotL, float NdotV) {
    float a2 = alpha * alpha, d = NdotH * NdotH * (a2 - 1.0) + 1.0;
    float masking = NdotL * sqrt(NdotV * NdotV * (1.0 - a2) + a2) + NdotV * sqrt(NdotL * NdotL * (1.0 - a2) + a2);
    return a2 / max(d * d * 2.0 * masking, 1e-12);
}

// Schlick, 1994.
vec3 fresnel(vec3 F0, float F90, float VdotH) {
    float x = 1.0 - VdotH, x2 = x * x;
    return mix(F0, vec3(F90), x2 * x2 * x);
}

uniform sampler2D u_dfg_table; // See environment_dfg_table.

vec4 dfg_entry(float NdotV, float roughness) {
    vec2 side = vec2(textureSize(u_dfg_table, 0));
    return textureLod(u_dfg_table, (vec2(NdotV, roughness) * (side - 1.0) + 0.5) / side, 0.0);
}

// The shares of uniform light that are reflected after one bounce, and after several bounces
// between facets (Fdez-Aguera, "A Multiple-Scattering Microfacet Model for Real-Time Image-based
// Lighting", 2019). Without the second, rough metal would be too dark.
void split_sum(vec3 F0, float F90, float roughness, float NdotV, out vec3 single_scatter, out vec3 multi_scatter) {
    vec2 dfg = dfg_entry(NdotV, roughness).xy;
    float lost = 1.0 - dfg.x - dfg.y;
    vec3 mean_F = F0 + (F90 - F0) / 21.0;
    single_scatter = F0 * dfg.x + F90 * dfg.y;
    multi_scatter = single_scatter * mean_F * lost / (1.0 - mean_F * lost);
}
