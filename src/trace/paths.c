#include "trace/paths.h"

#include "base/threads.h"
#include "trace/direct_light.h"

// A patch of the cache holds all the bounces, so using it late in a path adds a few too many. That
// matters little while the path has at least this many left.
enum { MIN_BOUNCES_FOR_CACHE = 4 };

// The paths for each patch, in each round of lighting the cache. All but the first round use the
// cache, which is cheaper and damps the noise of the round before. Noise in the cache would make
// whole frames flicker.
static const uint32_t round_paths[] = {16, 48, 128};

enum { SEED_EMITTER = 0x1000, SEED_PLACE = 0x2000, SEED_BOUNCE = 0x3000, SEED_LIGHT = 0x4000 };

vec3s paths_albedo(const Shade *shade) {
    return glms_vec3_clamp(vec3_add_scaled(shade->diffuse, shade->reflectance, shade->metallic), 0,
                           1);
}

typedef struct {
    SurfacePoint point; // The last one.
    vec3s throughput, sum;
    int bounces; // How many are left.
    Rng rng;
} Path;

static void add_light(Path *path, vec3s light) {
    path->sum = glms_vec3_add(path->sum, glms_vec3_mul(path->throughput, light));
}

// A leaf or a lampshade passes some of the light that falls on its other side.
static void choose_side(const FrameMaterial *material, const Hit *hit, Path *path, vec3s *albedo) {
    const Factors *factors = &material->material.surface.factors;
    if (material->features & FEATURE_DIFFUSE_TRANSMISSION &&
        rng_next(&path->rng) < factors->diffuse_transmission) {
        const float step = 1e-4F * (glms_vec3_norm(hit->position) + hit->distance);
        path->point =
            (SurfacePoint){vec3_add_scaled(hit->position, hit->normal, -step),
                           glms_vec3_negate(hit->normal), glms_vec3_negate(path->point.normal)};
        *albedo = glms_vec3_clamp(factors->diffuse_transmission_color, 0, 1);
    }
}

// Moves the path to a hit, and adds the lights and the emitters that shine there.
static void bounce(const RayScene *scene, const Hit *hit, vec2s on_light, Path *path) {
    const Surfaces *surfaces = &scene->surfaces;
    path->point = surface_point(hit);
    const Shade shade = surface_shade(surfaces, hit, &path->point, WIDE_BEAM);
    vec3s albedo = paths_albedo(&shade);
    choose_side(surfaces_material(surfaces, hit)->source, hit, path, &albedo);
    path->throughput = glms_vec3_mul(path->throughput, albedo);
    path->bounces--;
    LightSample sample;
    if (direct_light_sample(surfaces, &path->point, on_light, 1, &path->rng, &sample)) {
        add_light(path, glms_vec3_scale(sample.color,
                                        glms_vec3_dot(path->point.normal, sample.direction)));
    }
    if (scene->emitters.power > 0 && rng_next(&path->rng) * (float)scene->emitters.period < 1) {
        Ray ray;
        add_light(path, emitters_sample(&scene->emitters, surfaces, &path->point,
                                        rng_next_2d(&path->rng), &path->rng, &ray));
    }
}

// Russian roulette: a dim path ends by chance, and the survivors make up for it.
static bool survives(Path *path) {
    const float chance = glm_min(glms_vec3_max(path->throughput) * 2, 1);
    path->throughput = glms_vec3_divs(path->throughput, glm_max(chance, 1e-20F));
    return rng_next(&path->rng) < chance;
}

// Follows a path to its end, and returns the length of its first ray.
static float follow(const RayScene *scene, vec3s direction, Path *path) {
    const Surfaces *surfaces = &scene->surfaces;
    float first_distance = INFINITY;
    for (bool first = true;; first = false) {
        Hit hit;
        if (!ray_find_scattering(surfaces, ray_from(path->point.position, direction), WIDE_BEAM,
                                 &path->rng, &path->throughput, &hit)) {
            add_light(path, direct_light_sky(surfaces->frame, direction, DIFFUSE_SKY));
            return first_distance;
        }
        first_distance = first ? hit.distance : first_distance;
        if (surfaces_material(surfaces, &hit)->emits) {
            add_light(path, glms_vec3_scale(surface_emission(surfaces, &hit, WIDE_BEAM),
                                            emitters_ray_share(&scene->emitters, surfaces,
                                                               &path->point, direction, &hit)));
        }
        if (path->bounces == 0) {
            return first_distance;
        }
        const bool may_use_cache = path->bounces == surfaces->frame->image.bounces ||
                                   path->bounces >= MIN_BOUNCES_FOR_CACHE;
        const Patch *patch =
            may_use_cache ? radiance_cache_find(&scene->cache, &surfaces->bvh, &hit, first) : NULL;
        if (patch) {
            add_light(path, patch->radiance);
            return first_distance;
        }
        bounce(scene, &hit, rng_next_2d(&path->rng), path);
        if (!survives(path)) {
            return first_distance;
        }
        direction =
            above_face(&path->point, cosine_direction(path->point.normal, rng_next_2d(&path->rng)));
    }
}

static Path path_start(const RayScene *scene, uint32_t index, uint32_t seed) {
    return (Path){.throughput = {{1, 1, 1}},
                  .bounces = scene->surfaces.frame->image.bounces,
                  .rng = mix_bits(index) + seed * 0x2545f491U};
}

// A NaN would spread over the picture as it is filtered.
static vec3s finite_or_black(vec3s light) {
    return light.x + light.y + light.z < 1e30F ? light : glms_vec3_zero();
}

Gathered paths_gather(const RayScene *scene, const SurfacePoint *point, uint32_t index,
                      uint32_t seed) {
    Path path = path_start(scene, index, seed);
    path.point = *point;
    Gathered gathered = {
        .direction = above_face(point, cosine_direction(point->normal, sobol_point(index, seed)))};
    gathered.distance = follow(scene, gathered.direction, &path);
    gathered.along_ray = finite_or_black(path.sum);
    const uint32_t period = scene->emitters.period;
    if (scene->emitters.power > 0 && index % period == 0) {
        Ray ray;
        gathered.from_emitter = finite_or_black(
            emitters_sample(&scene->emitters, &scene->surfaces, point,
                            sobol_point(index / period, seed + SEED_EMITTER), &path.rng, &ray));
        gathered.emitter_direction = ray.direction;
    }
    return gathered;
}

// The points are those where gathering rays end: from what the camera sees, or sees in a mirror.
static bool find_point(const RayScene *scene, uint32_t index, Hit *hit) {
    const Surfaces *surfaces = &scene->surfaces;
    const View *view = &surfaces->frame->camera.view;
    const vec2s place = sobol_point(index, SEED_PLACE);
    const Ray ray =
        ray_from_camera(view, place.x * (float)view->width, place.y * (float)view->height);
    if (!ray_find_visible(surfaces, ray, LAYER_SOLID, hit)) {
        return false;
    }
    Rng rng = mix_bits(index);
    vec3s throughput = VEC3(1, 1, 1);
    SurfacePoint point = surface_point(hit);
    const Shade shade = surface_shade(surfaces, hit, &point, WIDE_BEAM);
    if (shade.roughness < 0.5F && rng_next(&rng) < shade.metallic) {
        const vec3s direction = above_face(&point, vec3_reflect(ray.direction, point.normal));
        if (!ray_find_scattering(surfaces, ray_from(point.position, direction), WIDE_BEAM, &rng,
                                 &throughput, hit)) {
            return false;
        }
        point = surface_point(hit);
    }
    const vec3s direction =
        above_face(&point, cosine_direction(point.normal, sobol_point(index, SEED_BOUNCE)));
    return ray_find_scattering(surfaces, ray_from(point.position, direction), WIDE_BEAM, &rng,
                               &throughput, hit) &&
           isfinite(glms_vec3_norm2(hit->position));
}

static void find_points(void *context, size_t first, size_t end) {
    RayScene *scene = context;
    for (size_t i = first; i < end; i++) {
        Hit *hit = &scene->cache.points.items[i];
        if (!find_point(scene, (uint32_t)i, hit)) {
            hit->draw = NULL;
        }
    }
}

typedef struct {
    const RayScene *scene;
    uint32_t path_count;
    int bounces;
    vec3s *results;
} Round;

static void light_patch(void *context, size_t index) {
    const Round *round = context;
    const RadianceCache *cache = &round->scene->cache;
    const Patch *patch = &cache->patches.items[index];
    vec3s sum = glms_vec3_zero();
    for (uint32_t i = 0; patch->radius > 0 && i < round->path_count; i++) {
        const uint32_t number = (uint32_t)index * round->path_count + i;
        Path path = path_start(round->scene, number, round->path_count);
        path.bounces = round->bounces;
        bounce(round->scene, &cache->points.items[patch->first + i % patch->count],
               sobol_point(number, SEED_LIGHT), &path);
        const vec2s where = sobol_point(number, SEED_BOUNCE + round->path_count);
        follow(round->scene, above_face(&path.point, cosine_direction(path.point.normal, where)),
               &path);
        sum = glms_vec3_add(sum, finite_or_black(path.sum));
    }
    round->results[index] = glms_vec3_divs(sum, (float)round->path_count);
}

static bool light_patches(RayScene *scene, size_t number) {
    RadianceCache *cache = &scene->cache;
    // Each later round adds a bounce to this one, if its paths have enough left to use the cache.
    const int bounces = scene->surfaces.frame->image.bounces;
    const int later_rounds = (int)(COUNT_OF(round_paths) - 1 - number);
    const int fewer = bounces - later_rounds > MIN_BOUNCES_FOR_CACHE ? later_rounds : 0;
    Round round = {scene, round_paths[number], bounces - fewer,
                   calloc(cache->patches.count, sizeof(vec3s))};
    if (!round.results) {
        return false;
    }
    parallel_for(cache->patches.count, light_patch, &round);
    for (size_t i = 0; i < cache->patches.count; i++) {
        cache->patches.items[i].radiance = round.results[i];
    }
    free(round.results);
    cache->ready = true;
    return true;
}

bool paths_fill_cache(RayScene *scene, size_t count) {
    RadianceCache *cache = &scene->cache;
    cache->ready = false;
    cache->points.count = 0;
    if (scene->surfaces.frame->image.bounces == 0) {
        return true;
    }
    if (!ARRAY_RESERVE(&cache->points, count)) {
        return false;
    }
    parallel_ranges(count, 1024, find_points, scene);
    for (size_t i = 0; i < count; i++) {
        if (cache->points.items[i].draw) {
            cache->points.items[cache->points.count++] = cache->points.items[i];
        }
    }
    bool ok = radiance_cache_build(cache, &scene->surfaces.bvh);
    for (size_t i = 0; ok && i < COUNT_OF(round_paths); i++) {
        ok = light_patches(scene, i);
    }
    return ok;
}
