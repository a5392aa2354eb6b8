#include "trace/gather.h"

#include "base/math/integer.h"
#include "trace/direct_light.h"
#include "trace/reflections.h"

// Diffuse light is blurred over this share of the harmonic mean distance to other surfaces. Beside
// a lone wall that is about the distance to the wall, so the blur does not reach beyond it.
#define BLUR_SHARE 0.25F

// A ray that ends very near counts as if the blur had this radius, in pixels.
#define MIN_BLUR_RADIUS 2.0F

// Diffuse light is shared between normals that are up to 35 degrees apart.
#define DIFFUSE_SHARPNESS 5.5F

// A surface that reflects more than this gets more rays, as noise would show.
#define STRONG_REFLECTION 0.15F

enum { SEED_PIXEL = 0x7000, SEED_REFLECTED = 0x8000, MAX_REFLECTION_RAYS = 32 };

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

// Adds the mean of `count` estimates, times `weight`.
static void add_diffuse(const RayScene *scene, const SurfacePoint *point, float pixel,
                        bool minus_sky, uint32_t first, int count, uint32_t seed, float weight,
                        Signal *sum) {
    weight /= (float)count;
    for (uint32_t i = 0; i < (uint32_t)count; i++) {
        Gathered found = paths_gather(scene, point, first + i, seed);
        if (minus_sky) {
            found.along_ray = glms_vec3_sub(
                found.along_ray,
                direct_light_sky(scene->surfaces.frame, found.direction, DIFFUSE_SKY_ROUGHNESS));
        }
        sum->light = glms_vec4_muladds(
            glms_vec4(glms_vec3_add(found.along_ray, found.from_emitter), 1), weight, sum->light);
        sum->direction = vec3_add_scaled(sum->direction, found.direction,
                                         weight * luminance_of(found.along_ray));
        sum->direction = vec3_add_scaled(sum->direction, found.emitter_direction,
                                         weight * luminance_of(found.from_emitter));
        sum->inverse_radius +=
            weight * glm_min(pixel / (BLUR_SHARE * found.distance), 1 / MIN_BLUR_RADIUS);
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
    const Ray ray = ray_from_camera(&surfaces->frame->camera.view, site->center.x + offset.x,
                                    site->center.y + offset.y);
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
    return 2 * lobe->roughness * lobe->roughness * seen / site->pixel;
}

static void add_reflection(const Site *site, const Lobe *lobe, Beam beam, uint32_t index,
                           int gather_rays, ReflectedLight *sum, float *total) {
    const Reflection found =
        reflection_trace(site->scene, &site->point, lobe, beam, index, site->grid->seed);
    *total += found.weight;
    sum->sharp.light = glms_vec4_muladds(glms_vec4(found.light, found.is_sky ? found.passed : 0),
                                         found.weight, sum->sharp.light);
    const float blur = reflection_blur(site, lobe, found.distance);
    sum->sharp.inverse_radius += found.weight / glm_max(blur, 0.5F);
    if (glms_vec3_max(found.albedo) <= 0) {
        return;
    }
    sum->albedo = vec3_add_scaled(sum->albedo, found.albedo, found.weight);
    const float pixel = site->pixel + beam.spread * found.distance;
    add_diffuse(site->scene, &found.point, pixel, false, index * (uint32_t)gather_rays, gather_rays,
                site->grid->seed + SEED_REFLECTED, found.weight * luminance_of(found.albedo),
                &sum->gathered);
    // In a flat mirror, the blur follows the reflected surfaces. Otherwise they are not in order.
    const bool is_flat_mirror =
        blur < 2 && glms_vec3_dot(lobe->normal, site->point.face) > 0.99999F;
    if (sum->gathered_guide.pixel == 0) {
        sum->gathered_guide =
            is_flat_mirror
                ? (Guide){found.point.position, pixel, found.point.normal, DIFFUSE_SHARPNESS}
                : (Guide){site->point.position, site->pixel, site->point.normal, 40};
    }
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
        if (count > 1 && lobe->roughness < 0.2F) {
            move_within_pixel(&moved, index, &there);
        }
        const Beam beam = {moved.ray.direction, site->pixel,
                           view->perspective ? site->pixel / site->hit.distance : 0};
        add_reflection(&moved, &there, beam, index,
                       lobe->strength > STRONG_REFLECTION ? max_int(site->grid->rays / count, 1)
                                                          : 1,
                       sum, &total);
    }
    sum->guide = (Guide){site->point.position, site->pixel, lobe->normal,
                         glm_max(2 / (alpha * alpha + 1e-4F), DIFFUSE_SHARPNESS)};
    sum->sharp.light = glms_vec4_divs(sum->sharp.light, total);
    sum->sharp.inverse_radius /= total;
    sum->albedo = glms_vec3_divs(sum->albedo, total);
    const float gathered = glm_max(sum->gathered.light.w, 1e-30F);
    sum->gathered.light = glms_vec4_divs(sum->gathered.light, gathered);
    sum->gathered.inverse_radius /= gathered;
}

void gather_point(const RayScene *scene, const RayGrid *grid, Layer layer, int x, int y,
                  DiffuseLight *diffuse, ReflectedLight *reflected) {
    const Surfaces *surfaces = &scene->surfaces;
    const View *view = &surfaces->frame->camera.view;
    Site site = {scene,
                 grid,
                 layer,
                 {{((float)x + 0.5F) * (float)grid->spacing - (float)grid->phase[0],
                   ((float)y + 0.5F) * (float)grid->spacing - (float)grid->phase[1]}},
                 morton_index((uint32_t)x, (uint32_t)y)};
    site.ray = ray_from_camera(view, site.center.x, site.center.y);
    *diffuse = (DiffuseLight){0};
    *reflected = (ReflectedLight){0};
    if (!ray_find_visible(surfaces, site.ray, layer, &site.hit)) {
        return;
    }
    const Shading shading =
        surfaces_material(surfaces, &site.hit)->source->material.surface.shading;
    site.point = surface_point(&site.hit);
    site.pixel = ray_pixel_width(view, &site.ray, site.hit.distance) * (float)grid->spacing;
    if (shading == SHADING_UNLIT || !(site.pixel > 1e-30F)) {
        return;
    }
    const bool is_catcher = shading == SHADING_SHADOW;
    // A catcher's values are of another kind. Its guide is turned over, so that they never mix.
    diffuse->guide =
        (Guide){site.point.position, site.pixel,
                glms_vec3_scale(site.point.normal, is_catcher ? -1 : 1), DIFFUSE_SHARPNESS};
    add_diffuse(scene, &site.point, site.pixel, is_catcher, site.index * (uint32_t)grid->rays,
                grid->rays, grid->seed, 1, &diffuse->signal);
    Lobe lobe;
    if (reflection_lobe(surfaces, &site.hit, &site.point, site.pixel, &lobe)) {
        gather_reflections(&site, &lobe, reflected);
    }
}
