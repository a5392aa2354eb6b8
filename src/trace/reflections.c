#include "trace/reflections.h"

#include "trace/direct_light.h"

// A rougher surface reflects the same light that it gathers for its diffuse lobe.
#define MAX_TRACED_ROUGHNESS 0.4F
#define MAX_TRACED_METAL_ROUGHNESS 0.7F

// A sharper highlight in a reflection would be too small for a few rays to find.
#define MIN_HIGHLIGHT_ALPHA 0.04F

enum { SEED_LOBE = 0x5000, SEED_LIGHT = 0x6000 };

bool reflection_lobe(const Surfaces *surfaces, const Hit *hit, const SurfacePoint *point,
                     float width, Lobe *lobe) {
    const FrameMaterial *material = surfaces_material(surfaces, hit)->source;
    const Surface *surface = &material->material.surface;
    if (surfaces->frame->image.bounces == 0) {
        return false;
    }
    if (surface->shading == SHADING_SHADOW) {
        *lobe = (Lobe){point->normal, surface->roughness, surface->specular.x};
        return lobe->strength > 0;
    }
    if (material->features & FEATURE_CLEARCOAT) {
        *lobe = (Lobe){point->normal, glm_clamp_zo(surface->factors.clearcoat_roughness), 0.04F};
        return true;
    }
    // Outside PBR a surface mirrors its surroundings only if the scene has an environment.
    if (surface->shading != SHADING_PBR &&
        (!surfaces->frame->environment || glms_vec3_max(surface->specular) == 0)) {
        return false;
    }
    const Shade shade = surface_shade(surfaces, hit, point, width);
    *lobe = (Lobe){shade.normal, shade.roughness,
                   glms_vec3_max(glms_vec3_add(shade.reflectance, shade.highlight))};
    return lobe->strength > 0 &&
           shade.roughness <
               (lobe->strength > 0.2F ? MAX_TRACED_METAL_ROUGHNESS : MAX_TRACED_ROUGHNESS);
}

static float smith_root(float alpha, float cosine) {
    return sqrtf(cosine * cosine * (1 - alpha * alpha) + alpha * alpha);
}

// The specular BRDF times N.L, as in brdf.glsl and lighting.glsl.
static vec3s highlight_of(const Shade *shade, const Surface *surface, vec3s view, vec3s light) {
    const vec3s half = normalize_or(glms_vec3_add(view, light), shade->normal);
    const float n_h = glm_clamp_zo(glms_vec3_dot(shade->normal, half));
    const float n_l = glm_clamp_zo(glms_vec3_dot(shade->normal, light));
    if (surface->shading != SHADING_PBR) {
        const float alignment =
            surface->shading == SHADING_PHONG
                ? glm_clamp_zo(-glms_vec3_dot(vec3_reflect(light, shade->normal), view))
                : n_h;
        return glms_vec3_scale(shade->highlight,
                               powf(alignment, surface->shininess) * glm_min(n_l * 10, 1));
    }
    const float alpha = glm_max(shade->roughness * shade->roughness, MIN_HIGHLIGHT_ALPHA);
    const float n_v = glm_clamp(glms_vec3_dot(shade->normal, view), 1e-4F, 1);
    const float d = n_h * n_h * (alpha * alpha - 1) + 1;
    const float masking = n_l * smith_root(alpha, n_v) + n_v * smith_root(alpha, n_l);
    const vec3s fresnel = glms_vec3_lerp(shade->reflectance, VEC3(1, 1, 1),
                                         powf(1 - glm_clamp_zo(glms_vec3_dot(view, half)), 5));
    return glms_vec3_scale(fresnel, alpha * alpha * n_l / (2 * d * d * masking));
}

typedef struct {
    Ray ray;
    vec3s throughput;
    Rng rng;
    Reflection result;
} Chain;

static void add_light(Chain *chain, vec3s light) {
    chain->result.light =
        glms_vec3_add(chain->result.light, glms_vec3_mul(chain->throughput, light));
}

// A ray that goes on from a mirror finds the area lights itself, so their highlights are left out.
static void add_lights(const Surfaces *surfaces, const Hit *hit, const Shade *shade, vec2s where,
                       bool goes_on, Chain *chain) {
    const Surface *surface = &surfaces_material(surfaces, hit)->source->material.surface;
    const vec3s view = glms_vec3_negate(chain->ray.direction);
    LightSample samples[MAX_LIGHT_SAMPLES];
    const int count = direct_light_sample(surfaces, &chain->result.point, where, MAX_LIGHT_SAMPLES,
                                          &chain->rng, samples);
    for (const LightSample *sample = samples; sample < samples + count; sample++) {
        vec3s reflected = glms_vec3_scale(
            shade->diffuse, glm_max(glms_vec3_dot(shade->normal, sample->direction), 0));
        if (!goes_on || sample->light->type != LIGHT_AREA) {
            reflected =
                vec3_add_scaled(reflected, highlight_of(shade, surface, view, sample->direction),
                                sample->light->specular);
        }
        add_light(chain, glms_vec3_mul(reflected, sample->color));
    }
}

// The share of the light that gets through the fog over a distance, as in fog.glsl.
static float fog_visibility(const FogSpec *fog, float distance) {
    const float x =
        glm_max(distance - fog->start, 0) *
        (fog->mode == FOG_LINEAR ? 1 / fmaxf(fog->end - fog->start, 1e-15F) : fog->density);
    const float visibility = fog->mode == FOG_LINEAR ? powf(glm_max(1 - x, 1e-20F), fog->power)
                             : fog->mode == FOG_EXPONENTIAL ? expf(-x * fog->power)
                                                            : expf(-x * x * fog->power);
    return glm_max(visibility, fog->floor);
}

static void pass_fog(const FogSpec *fog, float distance, Chain *chain) {
    if (fog->enabled) {
        const float visibility = fog_visibility(fog, distance);
        add_light(chain, glms_vec3_scale(fog->color, 1 - visibility));
        chain->throughput = glms_vec3_scale(chain->throughput, visibility);
    }
}

// Aims the chain's ray, and returns its weight: the masking of the light, given that of the view.
static float scatter(const SurfacePoint *point, vec3s normal, float roughness, vec2s where,
                     Chain *chain) {
    const vec3s view = glms_vec3_negate(chain->ray.direction);
    const float alpha = roughness * roughness;
    const vec3s facet = alpha > 0 ? ggx_visible_normal(normal, view, alpha, where) : normal;
    const vec3s direction = vec3_reflect(chain->ray.direction, facet);
    chain->ray = ray_from(point->position, above_face(point, direction));
    const float n_l = glm_max(glms_vec3_dot(normal, direction), 1e-4F);
    const float n_v = glm_max(glms_vec3_dot(normal, view), 1e-4F);
    return n_l * (n_v + smith_root(alpha, n_v)) /
           (n_l * smith_root(alpha, n_v) + n_v * smith_root(alpha, n_l));
}

// Follows the chain's ray to the next surface, and returns whether it goes on from there.
static bool extend(const RayScene *scene, Beam beam, int depth, float roughness, vec2s on_light,
                   Chain *chain) {
    const Surfaces *surfaces = &scene->surfaces;
    const Frame *frame = surfaces->frame;
    Reflection *result = &chain->result;
    Hit hit;
    const bool found = ray_find_scattering(surfaces, chain->ray, beam.width, &chain->rng,
                                           &chain->throughput, &hit);
    // The shader draws the area lights in the first mirror.
    if (depth > 0) {
        chain->ray.far = found ? hit.distance : INFINITY;
        add_light(chain, direct_light_crossed(frame, &chain->ray));
    }
    if (!found && depth == 0) {
        *result = (Reflection){result->weight, true, luminance_of(chain->throughput), INFINITY};
        return false;
    }
    if (!found) {
        add_light(chain, direct_light_sky(frame, chain->ray.direction, roughness));
        return false;
    }
    result->distance += hit.distance;
    result->point = surface_point(&hit);
    pass_fog(&frame->fog, hit.distance, chain);
    const float width = beam.width + beam.spread * result->distance;
    const Shade shade = surface_shade(surfaces, &hit, &result->point, width);
    if (surfaces_material(surfaces, &hit)->emits) {
        add_light(chain, surface_emission(surfaces, &hit, width));
    }
    const bool goes_on = shade.metallic > 0.5F && shade.roughness < MAX_TRACED_ROUGHNESS &&
                         depth + 1 < frame->image.bounces;
    add_lights(surfaces, &hit, &shade, on_light, goes_on, chain);
    if (!goes_on) {
        result->albedo = glms_vec3_mul(chain->throughput, paths_albedo(&shade));
        return false;
    }
    chain->throughput = glms_vec3_mul(chain->throughput, paths_albedo(&shade));
    scatter(&result->point, shade.normal, shade.roughness, rng_next_2d(&chain->rng), chain);
    return true;
}

Reflection reflection_trace(const RayScene *scene, const SurfacePoint *point, const Lobe *lobe,
                            Beam beam, uint32_t index, uint32_t seed) {
    Chain chain = {{.direction = beam.direction}, {{1, 1, 1}}, mix_bits(index) + seed};
    chain.result.weight =
        scatter(point, lobe->normal, lobe->roughness, sobol_point(index, seed + SEED_LOBE), &chain);
    beam.spread += lobe->roughness * lobe->roughness / 4;
    const vec2s on_light = sobol_point(index, seed + SEED_LIGHT);
    for (int depth = 0; extend(scene, beam, depth, lobe->roughness, on_light, &chain); depth++) {
    }
    const vec3s sum = glms_vec3_add(chain.result.light, chain.result.albedo);
    return sum.x + sum.y + sum.z + chain.result.weight < 1e30F ? chain.result : (Reflection){0};
}
