// Sums the lights on a surface.
#include "incoming.glsl"
#include "environment.glsl"
#include "pbr.glsl"

// How a surface mirrors light.
struct Gloss {
    vec3 F0;         // PBR
    float roughness; // PBR, or what the shininess amounts to
};

// What the material's colour, specular colour and ambient colour get multiplied by; with PBR the
// specular light is complete. `unshadowed` is the diffuse light if nothing were in the way.
struct Reflected {
    vec3 diffuse, specular, ambient, unshadowed;
};

vec3 highlight(Light source, Point point, Gloss gloss, vec3 L, float NdotL) {
    vec3 H = L + point.V;
    H *= inversesqrt(max(dot(H, H), 1e-12));
#ifdef PBR
    float NdotV = clamp(dot(point.N, point.V), 1e-4, 1.0), NdotH = clamp(dot(point.N, H), 0.0, 1.0);
    return fresnel(gloss.F0, dot(point.V, H)) * (ggx(gloss.roughness * gloss.roughness, NdotH, NdotL, NdotV) * NdotL);
#else
#ifdef PHONG
    float alignment = dot(reflect(-L, point.N), point.V); // Phong, 1975
#else
    float alignment = dot(point.N, H); // Blinn, 1977
#endif
    float shininess = source.shares.z > 0.0 ? source.shares.z : u_specular.a;
    // The classic highlight ends in a hard line where N.L reaches 0; this fades its last 6 degrees.
    return vec3(pow(clamp(alignment, 1e-12, 1.0), shininess) * min(NdotL * 10.0, 1.0));
#endif
}

void add_light(inout Reflected sum, Light source, Point point, Gloss gloss, Incoming incoming, float lit, float open) {
    float NdotL = max(dot(point.N, incoming.L), 0.0);
#if defined LIGHT_RULE_MAX && defined RECEIVES
    // Under this rule a shadow dims the ambient share too, and the far side of a thing is in shadow.
    lit *= float(dot(point.smooth_N, incoming.L) > 0.0);
    sum.ambient += incoming.color * source.shares.x * visibility_of(source, lit);
#else
    sum.ambient += incoming.color * source.shares.x;
#endif
    vec3 light = incoming.color * visibility_of(source, lit);
#ifdef STUDIO
    light *= source.shadow_strength > 0.0 ? 1.0 : open; // its lights with no shadows stand for wide softboxes
#endif
#ifdef NORMAL_MAP
    // Bumps cannot catch light that comes from behind the surface.
    light *= clamp(dot(point.smooth_N, incoming.L) * 20.0, 0.0, 1.0);
#endif
    sum.diffuse += light * NdotL;
    sum.unshadowed += incoming.color * NdotL;
#ifdef SPECULAR
    sum.specular += light * source.shares.y * highlight(source, point, gloss, incoming.L, NdotL);
#endif
}

// `open` is the share of the light from all round that is not occluded.
void add_surround(inout Reflected sum, Point point, Gloss gloss, float open) {
    vec3 diffuse = surround_diffuse(point.N);
    sum.unshadowed += diffuse + sum.ambient;
    diffuse *= open;
    sum.ambient *= open;
    // A rough surface's lobe leans towards its normal.
    float alpha = gloss.roughness * gloss.roughness;
    vec3 R = normalize(mix(reflect(-point.V, point.N), point.N, alpha * alpha));
#if defined PBR
    vec3 once, again;
    reflectances(gloss.F0, gloss.roughness, clamp(dot(point.N, point.V), 0.0, 1.0), once, again);
#ifdef STUDIO
    vec3 bounced = surround_specular(point.N, 1.0) * open; // its softboxes are lights to matte surfaces
#else
    vec3 bounced = diffuse;
#endif
    sum.specular += once * (surround_specular(R, gloss.roughness) * open + sum.ambient) + again * (bounced + sum.ambient);
    diffuse *= 1.0 - once - again;
    sum.ambient *= 1.0 - once - again;
#elif defined SPECULAR && defined ENVIRONMENT
    sum.specular += surround_specular(R, gloss.roughness) * open;
#endif
    sum.diffuse += diffuse;
}

// Whether a shadow could make any difference.
bool reaches(Incoming incoming, Point point) {
    return dot(point.smooth_N, incoming.L) > 0.0 && incoming.color != vec3(0.0);
}

Reflected sum_lights(Point point, Gloss gloss, float open) {
    Reflected sum = Reflected(vec3(0.0), vec3(0.0), vec3(0.0), vec3(0.0));
    int i;
    // For a run of one light the condition is a constant, and no loop is left.
#define RUN(first, end, from_type, shadow_kind, filter_kind)                                       \
    i = first;                                                                                     \
    do {                                                                                           \
        Incoming incoming = from_type(light_at(i), point.P);                                       \
        float lit = shadow_kind(filter_kind, light_at(i), point, incoming.L, reaches(incoming, point)); \
        add_light(sum, light_at(i), point, gloss, incoming, lit, open);                            \
    } while (end - first > 1 && ++i < end);
    LIGHT_RUNS
#ifdef LIGHT_RULE_MAX
    add_surround(sum, point, gloss, open);
    sum.diffuse = max(min(sum.diffuse + sum.ambient, 1.0), AMBIENT_LIGHT.rgb);
    sum.ambient = vec3(0.0);
#else
    sum.ambient += AMBIENT_LIGHT.rgb;
    add_surround(sum, point, gloss, open);
#endif
    return sum;
}
