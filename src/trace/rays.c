#include "trace/rays.h"

// A ray that has passed this many surfaces stops at the next.
enum { MAX_CROSSINGS = 64 };

Ray ray_from_camera(const View *view, float x, float y) {
    const float across = glm_lerp(view->low.x, view->high.x, x / (float)view->width);
    const float down = glm_lerp(view->low.y, view->high.y, y / (float)view->height);
    const vec3s offset =
        vec3_add_scaled(glms_vec3_scale(view->axes[0], across), view->axes[1], down);
    if (!view->perspective) {
        return (Ray){glms_vec3_add(view->origin, offset), view->axes[2], view->near, view->far};
    }
    const float stretch = sqrtf(1 + across * across + down * down);
    return (Ray){view->origin, glms_vec3_scale(glms_vec3_add(view->axes[2], offset), 1 / stretch),
                 view->near * stretch, view->far * stretch};
}

float ray_pixel_width(const View *view, const Ray *ray, float distance) {
    const float width = (view->high.y - view->low.y) / (float)view->height;
    return view->perspective ? width * distance * glms_vec3_dot(ray->direction, view->axes[2])
                             : width;
}

static void step_past(Ray *ray, const Hit *hit) {
    ray->near = hit->distance * (1 + 1e-6F) + FLT_MIN;
}

static bool is_culled(const Surface *surface, const Hit *hit) {
    return !hit->front && !surface->double_sided && hit->draw->mesh->twins == TWINS_NONE;
}

bool ray_find_visible(const Surfaces *surfaces, Ray ray, Layer layer, Hit *hit) {
    const Frame *frame = surfaces->frame;
    for (int i = 0; i < MAX_CROSSINGS && bvh_intersect(&surfaces->bvh, &ray, hit); i++) {
        const RayMaterial *material = surfaces_material(surfaces, hit);
        const Surface *surface = &material->source->material.surface;
        if (!is_culled(surface, hit)) {
            if (!material->see_through || surface->shading == SHADING_SHADOW) {
                return layer == LAYER_SOLID;
            }
            const bool blended = draw_is_blended(frame, hit->draw);
            const float width = ray_pixel_width(&frame->camera.view, &ray, hit->distance);
            if ((!blended || layer == LAYER_BLENDED) &&
                surface_coverage(surfaces, hit, width) > 0) {
                return blended == (layer == LAYER_BLENDED);
            }
        }
        step_past(&ray, hit);
    }
    return false;
}

bool ray_find_scattering(const Surfaces *surfaces, Ray ray, float width, Rng *rng,
                         vec3s *throughput, Hit *hit) {
    for (int i = 0; bvh_intersect(&surfaces->bvh, &ray, hit); i++) {
        if (!surfaces_material(surfaces, hit)->see_through || i == MAX_CROSSINGS) {
            return true;
        }
        if (rng_next(rng) < surface_coverage(surfaces, hit, width)) {
            vec3s tint;
            if (rng_next(rng) >= surface_glass(surfaces, hit, &tint)) {
                return true;
            }
            *throughput = glms_vec3_mul(*throughput, tint);
        }
        step_past(&ray, hit);
    }
    return false;
}

static vec3s shadow_of(const Surfaces *surfaces, const Hit *hit) {
    const RayMaterial *material = surfaces_material(surfaces, hit);
    if (!hit->draw->casts || !material->see_through) {
        return glms_vec3_broadcast(hit->draw->casts ? 0 : 1);
    }
    const float coverage = surface_coverage(surfaces, hit, WIDE_BEAM);
    if (!material->source->tints_shadow) {
        const float cutoff = glm_clamp(material->source->material.surface.alpha_cutoff, 1e-6F, 1);
        return glms_vec3_broadcast(coverage >= cutoff ? 0 : 1);
    }
    vec3s tint;
    const float glass = surface_glass(surfaces, hit, &tint);
    return vec3_add_scaled(glms_vec3_broadcast(1 - coverage), tint, coverage * glass);
}

vec3s ray_shadow(const Surfaces *surfaces, Ray ray) {
    if (surfaces->all_solid) {
        return glms_vec3_broadcast(bvh_is_blocked(&surfaces->bvh, &ray) ? 0 : 1);
    }
    vec3s passed = VEC3(1, 1, 1);
    Hit hit;
    for (int i = 0; glms_vec3_max(passed) > 0 && bvh_intersect(&surfaces->bvh, &ray, &hit); i++) {
        passed =
            i < MAX_CROSSINGS ? glms_vec3_mul(passed, shadow_of(surfaces, &hit)) : glms_vec3_zero();
        step_past(&ray, &hit);
    }
    return passed;
}
