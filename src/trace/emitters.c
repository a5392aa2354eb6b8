#include "trace/emitters.h"

// Gives the triangle's first corner and its two edges, in world space.
static void triangle_in_world(const Draw *draw, uint32_t triangle, vec3s out[3]) {
    for (size_t i = 0; i < 3; i++) {
        const vec3s corner = draw->mesh->positions[draw->mesh->indices[(size_t)triangle * 3 + i]];
        out[i] = glms_mat4_mulv3(draw->world, corner, 1);
        out[i] = i > 0 ? glms_vec3_sub(out[i], out[0]) : out[i];
    }
}

static float mean_brightness(const Surfaces *surfaces, const Draw *draw, uint32_t triangle) {
    static const vec2s places[] = {
        {{0.333F, 0.333F}}, {{0.167F, 0.167F}}, {{0.667F, 0.167F}}, {{0.167F, 0.667F}}};
    float sum = 0;
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        const Hit hit = {draw, triangle, places[i].x, places[i].y};
        sum += glms_vec3_max(surface_emission(surfaces, &hit, WIDE_BEAM));
    }
    return sum / 4;
}

static bool add_draw(Emitters *emitters, const Surfaces *surfaces, const Draw *draw) {
    const FrameMaterial *material = &surfaces->frame->materials.items[draw->material];
    const bool sampled =
        !material->is_gizmo && glms_vec3_max(material->material.surface.emissive) > 0;
    const size_t count = sampled ? mesh_triangle_count(draw->mesh) : 0;
    if (!ARRAY_PUSH(&emitters->first, count > 0 ? emitters->triangles.count : SIZE_MAX) ||
        !ARRAY_RESERVE(&emitters->triangles, count)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        vec3s shape[3];
        triangle_in_world(draw, i, shape);
        const float brightness = mean_brightness(surfaces, draw, i);
        const double power = glms_vec3_norm(glms_vec3_cross(shape[1], shape[2])) / 2.0 * brightness;
        emitters->power += isfinite(power) ? power : 0;
        emitters->triangles.items[emitters->triangles.count++] =
            (Emitter){draw, i, isfinite(power) ? brightness : 0, emitters->power};
    }
    return true;
}

// A rough figure for the light that falls on the scene from elsewhere, in the units of the power.
static double other_light(const Frame *frame) {
    const AmbientLight *ambient = &frame->ambient_light;
    double distant = glms_vec3_max(ambient->ambient);
    if (frame->environment) {
        distant += glms_vec3_max(frame->environment->harmonics[0]) * ambient->intensity;
    }
    for (size_t i = 0; i < frame->lights.count; i++) {
        const Light *light = &frame->lights.items[i];
        distant += light_type_has_position(light->type) ? 0 : glms_vec3_max(light->color);
    }
    Bounds box = BOUNDS_EMPTY;
    for (size_t i = 0; i < frame->state.draws.count; i++) {
        box = bounds_union(box, frame->state.draws.items[i].bounds);
    }
    // The smallest side, because a wide floor says little about the scene's size.
    const double size = glms_vec3_min(bounds_size(box));
    return distant * size * size;
}

bool emitters_update(Emitters *emitters, const Surfaces *surfaces) {
    const SceneState *state = &surfaces->frame->state;
    emitters->triangles.count = emitters->first.count = 0;
    emitters->power = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < state->draws.count; i++) {
        ok = add_draw(emitters, surfaces, &state->draws.items[i]);
    }
    // A pilot lamp in daylight is not worth doubling the rays for.
    const bool is_faint =
        emitters->power > 0 && emitters->power < 0.01 * other_light(surfaces->frame);
    emitters->period = is_faint ? 16 : 1;
    return ok;
}

void emitters_destroy(Emitters *emitters) {
    free(emitters->triangles.items);
    free(emitters->first.items);
    *emitters = (Emitters){0};
}

// Chooses a triangle by its power, and stretches the part of *number that chose it back to 0 to 1.
static const Emitter *choose(const Emitters *emitters, float *number) {
    const Emitter *items = emitters->triangles.items;
    const double mark = *number * emitters->power;
    size_t low = 0;
    size_t high = emitters->triangles.count - 1;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (items[middle].end > mark) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    const double start = low > 0 ? items[low - 1].end : 0;
    *number = (float)((mark - start) / (items[low].end - start));
    return &items[low];
}

// The share of the two densities that belongs to the cosine-weighted ray.
static float balance(const Emitters *emitters, const Emitter *emitter, float distance,
                     float cosine_here, float cosine_there) {
    const double by_ray = (double)cosine_here * cosine_there / M_PI;
    const double by_area =
        emitter->brightness / emitters->power * distance * distance / emitters->period;
    return by_ray > 0 ? (float)(by_ray / (by_ray + by_area)) : 0;
}

vec3s emitters_sample(const Emitters *emitters, const Surfaces *surfaces, const SurfacePoint *point,
                      vec2s where, Rng *rng, Ray *ray) {
    const Emitter *emitter = choose(emitters, &where.x);
    vec3s shape[3];
    triangle_in_world(emitter->draw, emitter->triangle, shape);
    const float spread = sqrtf(where.x);
    const Hit there = {emitter->draw, emitter->triangle, spread * where.y, spread * (1 - where.y)};
    *ray =
        ray_between(point->position, vec3_add_scaled(vec3_add_scaled(shape[0], shape[1], there.u),
                                                     shape[2], there.v));
    const vec3s normal = normalize_or(glms_vec3_cross(shape[1], shape[2]), glms_vec3_zero());
    // The light divided by the area's density, times its share, comes to the ray's share.
    float share = balance(emitters, emitter, ray->far, glms_vec3_dot(point->normal, ray->direction),
                          fabsf(glms_vec3_dot(normal, ray->direction)));
    ray->far *= 1 - 1e-3F;
    vec3s passed = VEC3(1, 1, 1);
    Hit blocker;
    if (share == 0 || glms_vec3_dot(point->face, ray->direction) <= 0 ||
        ray_find_scattering(surfaces, *ray, WIDE_BEAM, rng, &passed, &blocker)) {
        return glms_vec3_zero();
    }
    if (surfaces_material(surfaces, &there)->see_through) {
        vec3s tint;
        share *= surface_coverage(surfaces, &there, WIDE_BEAM) *
                 (1 - surface_glass(surfaces, &there, &tint));
    }
    return glms_vec3_scale(glms_vec3_mul(surface_emission(surfaces, &there, WIDE_BEAM), passed),
                           share);
}

float emitters_ray_share(const Emitters *emitters, const Surfaces *surfaces,
                         const SurfacePoint *point, vec3s direction, const Hit *hit) {
    const size_t first = emitters->first.items[hit->draw - surfaces->frame->state.draws.items];
    return first == SIZE_MAX || emitters->power == 0
               ? 1
               : balance(emitters, &emitters->triangles.items[first + hit->triangle], hit->distance,
                         glms_vec3_dot(point->normal, direction),
                         fabsf(glms_vec3_dot(hit->normal, direction)));
}
