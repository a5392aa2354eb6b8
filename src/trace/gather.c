#include "trace/gather.h"

#include "base/math/integer.h"
#include "trace/direct_light.h"
#include "trace/reflections.h"

// Diffuse light is blurred over this share of the harmonic mean distance to other surfaces.
#define BLUR_SHARE 0.12F

// By default a picture gets about this many diffuse rays, since the blur widens with the picture.
#define RAY_BUDGET 4.5e6
enum { MIN_DEFAULT_RAYS = 4, MAX_DEFAULT_RAYS = 256 };

// Diffuse light is shared between normals that are up to 35 degrees apart.
#define DIFFUSE_SHARPNESS 5.5F

// A surface that reflects more than this gets more rays, as noise would show.
#define STRONG_REFLECTION 0.15F

enum { SEED_PIXEL = 0x7000, SEED_REFLECTED = 0x8000, MAX_REFLECTION_RAYS = 128, EDGE_RAYS = 16 };

typedef struct {
    const RayScene *scene;
    const RayGrid *grid;
    Layer layer;
    vec2s center;   // In pixels.
    uint32_t index; // Along the Z curve.
    Ray ray;
    Hit hit;
    SurfacePoint point;
    float pixel; // The distance between the grid's points, at the surface.
} Site;

int gather_ray_count(const ImageSpec *image) {
    const double share = RAY_BUDGET / image->size[0] / image->size[1];
    const double wanted =
        GIVEN(image, rays) ? image->rays : fmin(fmax(share, MIN_DEFAULT_RAYS), MAX_DEFAULT_RAYS);
    return 1 << lround(log2(wanted));
}

// Fewer rays need a wider blur.
RayGrid ray_grid_for(const ImageSpec *image, float spacing) {
    const float rays = (float)gather_ray_count(image);
    return (RayGrid){spacing, .rays = (int)(rays * fminf(spacing * spacing, 1)),
                     .min_blur = 1 + fminf(160 / rays, 40) / spacing};
}

static void add_estimate(const Gathered *found, float pixel, float near_distance, float weight,
                         Signal *sum) {
    const float nearness = glm_max(1 - found->distance / near_distance, 0);
    sum->light = glms_vec4_muladds(
        glms_vec4(glms_vec3_add(found->along_ray, found->from_emitter), 1), weight, sum->light);
    sum->near = glms_vec4_muladds(glms_vec4(found->along_ray, 1), weight * nearness, sum->near);
    const vec3s direction =
        vec3_add_scaled(glms_vec3_scale(found->direction, luminance_of(found->along_ray)),
                        found->emitter_direction, luminance_of(found->from_emitter));
    const float inverse_radius = glm_min(pixel / (BLUR_SHARE * found->distance), 1);
    sum->shape = glms_vec4_muladds(glms_vec4(direction, inverse_radius), weight, sum->shape);
}

// Where to gather diffuse light, and with which of the estimates there.
typedef struct {
    const SurfacePoint *point;
    float pixel;
    uint32_t first, count, seed;
    bool minus_sky;
} DiffuseQuery;

// Adds the mean of the estimates, times `weight`.
static void add_diffuse(const Site *site, const DiffuseQuery *query, float weight, Signal *sum) {
    for (uint32_t i = 0; i < query->count; i++) {
        Gathered found = paths_gather(site->scene, query->point, query->first + i, query->seed);
        if (query->minus_sky) {
            found.along_ray =
                glms_vec3_sub(found.along_ray, direct_light_sky(site->scene->surfaces.frame,
                                                                found.direction, DIFFUSE_SKY));
        }
        add_estimate(&found, query->pixel, query->pixel * site->grid->min_blur * 2,
                     weight / (float)query->count, sum);
    }
}

static int reflection_ray_count(const Site *site, const Lobe *lobe) {
    const int rays = site->grid->rays;
    return min_int(lobe->strength > STRONG_REFLECTION ? rays * 2 : max_int(rays / 2, 1),
                   MAX_REFLECTION_RAYS);
}

// Moves the site to another place in its pixel, which smooths the edges in a mirror. It stays at
// the centre if that place shows another surface.
static void move_within_pixel(Site *site, uint32_t index, Lobe *lobe) {
    const Surfaces *surfaces = &site->scene->surfaces;
    const vec2s offset = glms_vec2_subs(sobol_point(index, site->grid->seed + SEED_PIXEL), 0.5F);
    const float size = glm_min(site->grid->spacing, 1);
    const Ray ray = ray_from_camera(&surfaces->frame->camera.view, site->center.x + offset.x * size,
                                    site->center.y + offset.y * size);
    Hit hit;
    if (ray_find_visible(surfaces, ray, site->layer, &hit) && hit.draw == site->hit.draw &&
        glms_vec3_dot(hit.normal, site->hit.normal) > 0.7F &&
        fabsf(hit.distance - site->hit.distance) < 16 * site->pixel) {
        const SurfacePoint point = surface_point(&hit);
        Lobe there;
        if (reflection_lobe(surfaces, &hit, &point, site->pixel, &there)) {
            site->ray = ray;
            site->point = point;
            *lobe = there;
        }
    }
}

// How far the lobe blurs a reflection on the screen, in the grid's pixels.
static float reflection_blur(const Site *site, const Lobe *lobe, float distance) {
    const float seen = site->hit.distance / (1 + site->hit.distance / distance);
    const float alpha = lobe->roughness * lobe->roughness;
    return alpha * glm_max(2 * seen / site->pixel, 4 * site->grid->min_blur);
}

static void add_reflection(const Site *site, const Lobe *lobe, Beam beam, uint32_t index,
                           uint32_t gather_rays, ReflectedLight *sum, float *total) {
    const Reflection found =
        reflection_trace(site->scene, &site->point, lobe, beam, index, site->grid->seed);
    *total += found.weight;
    sum->sharp.light = glms_vec4_muladds(glms_vec4(found.light, found.is_sky ? found.passed : 0),
                                         found.weight, sum->sharp.light);
    const float blur = reflection_blur(site, lobe, found.distance);
    sum->sharp.shape.w += found.weight / glm_max(blur, 0.5F);
    if (glms_vec3_max(found.albedo) <= 0) {
        return;
    }
    const float pixel = site->pixel + beam.spread * found.distance;
    // In a flat mirror, the blur follows the reflected surfaces. Otherwise they are not in order.
    const bool is_flat_mirror =
        blur < 2 && glms_vec3_dot(lobe->normal, site->point.face) > 0.99999F;
    const Guide guide = is_flat_mirror ? (Guide){found.point.position, pixel, found.point.normal,
                                                 DIFFUSE_SHARPNESS, found.point.face}
                                       : (Guide){site->point.position, site->pixel,
                                                 site->point.normal, 40, site->point.face};
    const Guide *first = &sum->gathered_guide;
    DiffuseQuery query = {&found.point, pixel, index * gather_rays, gather_rays,
                          site->grid->seed + SEED_REFLECTED};
    if (first->pixel == 0 || !is_flat_mirror ||
        (glms_vec3_dot(first->normal, guide.normal) > 0.8F &&
         glms_vec3_distance(first->position, guide.position) < 8 * pixel)) {
        sum->gathered_guide = first->pixel == 0 ? guide : *first;
        sum->albedo = vec3_add_scaled(sum->albedo, found.albedo, found.weight);
        add_diffuse(site, &query, found.weight * luminance_of(found.albedo), &sum->gathered);
        return;
    }
    // At an edge in the mirror, the second surface cannot share the first one's blurred light.
    Signal own = {0};
    query.count = EDGE_RAYS;
    query.first = index * EDGE_RAYS;
    add_diffuse(site, &query, found.weight, &own);
    sum->sharp.light = glms_vec4_muladd(glms_vec4(found.albedo, 0), own.light, sum->sharp.light);
}

static void gather_reflections(const Site *site, const Lobe *lobe, ReflectedLight *sum) {
    const View *view = &site->scene->surfaces.frame->camera.view;
    const int count = reflection_ray_count(site, lobe);
    const float alpha = lobe->roughness * lobe->roughness;
    float total = 1e-20F;
    for (uint32_t i = 0; i < (uint32_t)count; i++) {
        const uint32_t index = site->index * (uint32_t)count + i;
        Site moved = *site;
        Lobe there = *lobe;
        if (count > 1 && (lobe->roughness < 0.2F || lobe->strength > STRONG_REFLECTION)) {
            move_within_pixel(&moved, index, &there);
        }
        const Beam beam = {moved.ray.direction, site->pixel,
                           view->perspective ? site->pixel / site->hit.distance : 0};
        add_reflection(
            &moved, &there, beam, index,
            lobe->strength > STRONG_REFLECTION ? (uint32_t)max_int(site->grid->rays / count, 1) : 1,
            sum, &total);
    }
    // A rough lobe is too noisy to keep the detail of a normal map.
    const vec3s normal = glms_vec3_normalize(
        glms_vec3_lerp(lobe->normal, site->point.normal, glm_clamp_zo(alpha * 10)));
    sum->guide =
        (Guide){site->point.position, site->pixel, normal,
                glm_max(0.5F / (alpha * alpha + 1e-4F), DIFFUSE_SHARPNESS), site->point.face};
    sum->sharp.light = glms_vec4_divs(sum->sharp.light, total);
    sum->sharp.shape.w /= total;
    sum->albedo = glms_vec3_divs(sum->albedo, total);
    const float gathered = glm_max(sum->gathered.light.w, 1e-30F);
    sum->gathered.light = glms_vec4_divs(sum->gathered.light, gathered);
    sum->gathered.near = glms_vec4_divs(sum->gathered.near, gathered);
    sum->gathered.shape.w /= gathered;
}

void gather_point(const RayScene *scene, const RayGrid *grid, Layer layer, int x, int y,
                  DiffuseLight *diffuse, ReflectedLight *reflected) {
    const Surfaces *surfaces = &scene->surfaces;
    const View *view = &surfaces->frame->camera.view;
    Site site = {scene,
                 grid,
                 layer,
                 {{((float)x + 0.5F) * grid->spacing - (float)grid->phase[0],
                   ((float)y + 0.5F) * grid->spacing - (float)grid->phase[1]}},
                 morton_index((uint32_t)x, (uint32_t)y)};
    site.ray = ray_from_camera(view, site.center.x, site.center.y);
    *diffuse = (DiffuseLight){0};
    *reflected = (ReflectedLight){0};
    if (!ray_find_visible(surfaces, site.ray, layer, &site.hit)) {
        return;
    }
    const Surface *surface = &surfaces_material(surfaces, &site.hit)->source->material.surface;
    site.point = surface_point(&site.hit);
    site.pixel = ray_pixel_width(view, &site.ray, site.hit.distance) * grid->spacing;
    if (surface->shading == SHADING_UNLIT || !(site.pixel > 1e-30F)) {
        return;
    }
    const bool is_catcher = surface->shading == SHADING_SHADOW;
    // A catcher's values are of another kind. Its guide is turned over, so that they never mix.
    diffuse->guide = (Guide){site.point.position, site.pixel,
                             glms_vec3_scale(site.point.normal, is_catcher ? -1 : 1),
                             DIFFUSE_SHARPNESS, site.point.face};
    const uint32_t rays = (uint32_t)grid->rays;
    add_diffuse(
        &site,
        &(DiffuseQuery){&site.point, site.pixel, site.index * rays, rays, grid->seed, is_catcher},
        1, &diffuse->signal);
    Lobe lobe;
    if (reflection_lobe(surfaces, &site.hit, &site.point, site.pixel, &lobe)) {
        gather_reflections(&site, &lobe, reflected);
    }
}
