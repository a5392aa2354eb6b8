// Sums the lights on a surface.
#include "lighting/light_types.glsl"
#include "lighting/ibl.glsl"
#include "lighting/brdf.glsl"
#ifdef EXTENSIONS
#include "lighting/layers.glsl"
#endif

struct SpecularLobe {
    vec3 F0;         // The Fresnel reflectance at normal incidence; for PBR only.
    float F90;       // That at grazing incidence.
    float roughness; // Outside PBR, the roughness that matches the shininess.
#ifdef EXTENSIONS
    Layers layers;
    float diffuse_share; // Of a light's diffuse term, for a surface that reflects more than most.
#endif
};

// What the material's colour, specular colour and ambient colour get multiplied by; with PBR the
// specular light is complete. `unshadowed` is the diffuse light if nothing were in the way.
struct LightSum {
    vec3 diffuse, specular, ambient, unshadowed;
#ifdef EXTENSIONS
    LayerSum layers;
#endif
};

// The specular BRDF times N.L.
vec3 specular_brdf(Light source, ShadingPoint point, SpecularLobe lobe, vec3 L, float NdotL) {
    vec3 H = half_vector(L, point.V);
#if defined ANISOTROPY
    float spread = anisotropic_ggx(lobe.layers, lobe.roughness * lobe.roughness, point.N, L, point.V, H);
    return fresnel(lobe.F0, lobe.F90, dot(point.V, H)) * (spread * NdotL);
#elif defined PBR
    float NdotV = clamp(dot(point.N, point.V), 1e-4, 1.0), NdotH = clamp(dot(point.N, H), 0.0, 1.0);
    return fresnel(lobe.F0, lobe.F90, dot(point.V, H)) * (ggx(lobe.roughness * lobe.roughness, NdotH, NdotL, NdotV) * NdotL);
#else
#ifdef PHONG
    float alignment = dot(reflect(-L, point.N), point.V); // Phong, 1975
#else
    float alignment = dot(point.N, H); // Blinn, 1977
#endif
    float shininess = source.shininess > 0.0 ? source.shininess : u_specular.a;
    // The classic highlight ends in a hard line where N.L reaches 0; this fades its last 6 degrees.
    return vec3(pow(clamp(alignment, 1e-12, 1.0), shininess) * min(NdotL * 10.0, 1.0));
#endif
}

void add_light(inout LightSum sum, Light source, ShadingPoint point, SpecularLobe lobe, IncidentLight incident, float lit, float occlusion) {
    float NdotL = max(dot(point.N, incident.L), 0.0);
#if defined LIGHT_RULE_MAX && defined MAX_RULE_WITH_SHADOWS
    // Under this rule a shadow dims the ambient share too, and the far side of an object is in shadow.
    lit *= float(dot(point.smooth_N, incident.L) > 0.0);
    sum.ambient += incident.color * source.ambient_share * shadow_visibility(source, lit);
#else
    sum.ambient += incident.color * source.ambient_share;
#endif
    vec3 light = incident.color * shadow_visibility(source, lit);
#ifdef STUDIO
    light *= source.shadow_strength > 0.0 ? 1.0 : occlusion; // The rig's shadowless lights stand for wide softboxes.
#endif
#ifdef BACKLIT
    add_light_behind(sum.layers, lobe.layers, point, incident.L, light, source.specular_share);
#endif
#if defined NORMAL_MAP || defined CLEARCOAT_NORMAL_MAP
    // Bumps cannot catch light that comes from behind the surface.
    light *= clamp(dot(point.smooth_N, incident.L) * 20.0, 0.0, 1.0);
#endif
#ifdef EXTENSIONS
    light = add_light_in_front(sum.layers, lobe.layers, point, incident.L, light, source.specular_share);
    sum.diffuse += light * (NdotL * lobe.diffuse_share);
#else
    sum.diffuse += light * NdotL;
#endif
    sum.unshadowed += incident.color * NdotL;
#ifdef SPECULAR
    sum.specular += light * source.specular_share * specular_brdf(source, point, lobe, incident.L, NdotL);
#endif
}

// Adds ambient and image-based light. `occlusion` runs from 1 in the open to 0 when fully occluded.
void add_ambient_light(inout LightSum sum, ShadingPoint point, SpecularLobe lobe, float occlusion) {
    vec3 diffuse = ibl_diffuse(point.N);
    sum.unshadowed += diffuse + sum.ambient;
    diffuse *= occlusion;
    sum.ambient *= occlusion;
#ifdef ANISOTROPY
    vec3 R = dominant_direction(point.V, anisotropic_normal(lobe.layers, lobe.roughness, point.N, point.V), lobe.roughness);
#else
    vec3 R = dominant_direction(point.V, point.N, lobe.roughness);
#endif
#if defined PBR
    vec3 single_scatter, multi_scatter;
    split_sum(lobe.F0, lobe.F90, lobe.roughness, clamp(dot(point.N, point.V), 0.0, 1.0), single_scatter, multi_scatter);
#ifdef STUDIO
    vec3 irradiance = ibl_specular(point.N, 1.0) * occlusion; // Diffuse surfaces get the softboxes as direct lights instead.
#else
    vec3 irradiance = diffuse;
#endif
    sum.specular += single_scatter * (ibl_specular(R, lobe.roughness) * occlusion + sum.ambient) + multi_scatter * (irradiance + sum.ambient);
#if defined DIELECTRIC_SPECULAR || defined IRIDESCENCE
    // By glTF's rule, a coloured reflection does not leave the base in the opposite colour.
    vec3 unreflected = vec3(1.0 - max_of(single_scatter + multi_scatter));
#else
    vec3 unreflected = 1.0 - single_scatter - multi_scatter;
#endif
#ifdef EXTENSIONS
    sum.layers.unreflected = unreflected;
    add_surroundings(sum.layers, lobe.layers, point, sum.ambient, occlusion);
#endif
    diffuse *= unreflected;
    sum.ambient *= unreflected;
#elif defined SPECULAR && defined ENVIRONMENT
    sum.specular += ibl_specular(R, lobe.roughness) * occlusion;
#endif
    sum.diffuse += diffuse;
}

// Whether the light would reach the point without shadows. If not, the lookup can be skipped.
bool light_reaches(IncidentLight incident, ShadingPoint point) {
    return dot(point.smooth_N, incident.L) > 0.0 && incident.color != vec3(0.0);
}

ShadingPoint shadow_receiver(ShadingPoint point, SpecularLobe lobe, vec3 L) {
#ifdef BACKLIT
    return on_lit_side(point, lobe.layers, L);
#else
    return point;
#endif
}

LightSum sum_lights(ShadingPoint point, SpecularLobe lobe, float occlusion) {
    LightSum sum;
    sum.diffuse = sum.specular = sum.ambient = sum.unshadowed = vec3(0.0);
#ifdef EXTENSIONS
    sum.layers = LayerSum(vec3(0.0), vec3(0.0), vec3(0.0), vec3(0.0), vec3(0.0));
#endif
    int i;
    // For a run of one light the condition is a constant, and no loop is left.
#define RUN(first, end, from_type, shadow_kind, filter_kind)                                       \
    i = first;                                                                                     \
    do {                                                                                           \
        IncidentLight incident = from_type(light_at(i), point.P);                                       \
        ShadingPoint receiver = shadow_receiver(point, lobe, incident.L);                          \
        float lit = shadow_kind(filter_kind, light_at(i), receiver, incident.L, light_reaches(incident, receiver)); \
        add_light(sum, light_at(i), point, lobe, incident, lit, occlusion);                            \
    } while (end - first > 1 && ++i < end);
    LIGHT_RUNS
#ifdef LIGHT_RULE_MAX
    add_ambient_light(sum, point, lobe, occlusion);
    sum.diffuse = max(min(sum.diffuse + sum.ambient, 1.0), frame_ambient);
    sum.ambient = vec3(0.0);
#else
    sum.ambient += frame_ambient;
    add_ambient_light(sum, point, lobe, occlusion);
#endif
    return sum;
}
