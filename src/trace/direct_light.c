#include "trace/direct_light.h"

#include "base/math/integer.h"

typedef struct {
    Ray ray; // To the point on the light.
    vec3s color;
} Incident;

// A point on the disc that a round source shows in `direction`, relative to its centre.
static vec3s source_offset(const Light *light, vec3s direction, vec2s where) {
    if (light->filter != SHADOW_SOFT || light->source_size == 0) {
        return glms_vec3_zero();
    }
    const vec2s disc = glms_vec2_scale(square_to_disc(where), light->source_size);
    const vec3s across = perpendicular_to(direction);
    return vec3_add_scaled(glms_vec3_scale(across, disc.x), glms_vec3_cross(direction, across),
                           disc.y);
}

static Incident from_directional(const Light *light, vec3s position, vec2s where) {
    const vec3s direction =
        glms_vec3_sub(source_offset(light, light->direction, where), light->direction);
    return (Incident){ray_from(position, glms_vec3_normalize(direction)), light->color};
}

// The falloff and the cone are those of light_types.glsl.
static Incident from_point(const Light *light, vec3s position, vec2s where) {
    const Ray central = ray_between(position, light->position);
    const float d = central.far;
    const float edge = light->range > 0 ? d / light->range : 0;
    float share = glm_max(1 - edge * edge * edge * edge, 0) /
                  glm_max(glms_vec3_dot(light->attenuation, VEC3(1, d, d * d)), 1e-30F);
    if (light->type == LIGHT_SPOT) {
        const float ramp =
            glm_clamp_zo((-glms_vec3_dot(central.direction, light->direction) - light->cos_outer) /
                         glm_max(light->cos_inner - light->cos_outer, 1e-7F));
        share *= light->squared_cone ? ramp * ramp : ramp;
    }
    const vec3s offset = source_offset(light, central.direction, where);
    return (Incident){ray_between(position, glms_vec3_add(light->position, offset)),
                      glms_vec3_scale(light->color, share)};
}

static Incident from_area(const Light *light, vec3s position, vec2s where) {
    const Rectangle *shape = &light->rectangle;
    const vec3s target =
        vec3_add_scaled(vec3_add_scaled(shape->center, shape->half_sides[0], where.x * 2 - 1),
                        shape->half_sides[1], where.y * 2 - 1);
    Ray ray = ray_between(position, target);
    const float area =
        4 * glms_vec3_norm(shape->half_sides[0]) * glms_vec3_norm(shape->half_sides[1]);
    const float facing = glm_max(-glms_vec3_dot(ray.direction, light->direction), 0);
    // The small share of the area keeps a point that touches the light from becoming a firefly.
    const float share = area * facing / (GLM_PIf * ray.far * ray.far + area / 256);
    ray.far *= 1 - 1e-4F; // The light may lie on a surface.
    return (Incident){ray, glms_vec3_scale(light->color, share)};
}

static Incident incident_from(const Light *light, vec3s position, vec2s where) {
    switch (light->type) {
    case LIGHT_DIRECTIONAL:
        return from_directional(light, position, where);
    case LIGHT_POINT:
    case LIGHT_SPOT:
        return from_point(light, position, where);
    case LIGHT_AREA:
        return from_area(light, position, where);
    }
    return (Incident){0};
}

int direct_light_sample(const Surfaces *surfaces, const SurfacePoint *point, vec2s where, int count,
                        Rng *rng, LightSample *samples) {
    const Frame *frame = surfaces->frame;
    const size_t light_count = frame->lights.count < MAX_LIGHTS ? frame->lights.count : MAX_LIGHTS;
    Incident incidents[MAX_LIGHTS];
    float weights[MAX_LIGHTS];
    float total = 0;
    int reaching = 0;
    for (size_t i = 0; i < light_count; i++) {
        incidents[i] = incident_from(&frame->lights.items[i], point->position, where);
        const vec3s direction = incidents[i].ray.direction;
        const float weight =
            glms_vec3_max(incidents[i].color) * glms_vec3_dot(point->normal, direction);
        weights[i] = weight > 0 && glms_vec3_dot(point->face, direction) > 0 ? weight : 0;
        total += weights[i];
        reaching += weights[i] > 0;
    }
    // Systematic sampling: the lights lie end to end, and `count` evenly spaced marks choose them.
    float mark = rng_next(rng);
    int found = 0;
    for (size_t i = 0; i < light_count && found < count; i++) {
        const float chance = weights[i] == 0     ? 0
                             : reaching <= count ? 1
                                                 : glm_min(weights[i] / total * (float)count, 1);
        mark -= chance;
        if (mark < 0) {
            mark += 1;
            const Light *light = &frame->lights.items[i];
            const vec3s lit =
                light->shadow_strength > 0 ? ray_shadow(surfaces, incidents[i].ray) : VEC3(1, 1, 1);
            const vec3s passed = glms_vec3_lerp(VEC3(1, 1, 1), lit, light->shadow_strength);
            samples[found++] =
                (LightSample){light, incidents[i].ray.direction,
                              glms_vec3_divs(glms_vec3_mul(incidents[i].color, passed), chance)};
        }
    }
    return found;
}

static bool crosses(const Light *light, const Ray *ray) {
    const Rectangle *shape = &light->rectangle;
    const float approach = glms_vec3_dot(ray->direction, light->direction);
    const vec3s to_center = glms_vec3_sub(shape->center, ray->origin);
    const float distance = glms_vec3_dot(to_center, light->direction) / approach;
    const vec3s offset = glms_vec3_sub(glms_vec3_scale(ray->direction, distance), to_center);
    bool inside = approach < 0 && distance > 0 && distance < ray->far * (1 + 1e-4F);
    for (int i = 0; inside && i < 2; i++) {
        inside = fabsf(glms_vec3_dot(offset, shape->half_sides[i])) <=
                 glms_vec3_norm2(shape->half_sides[i]);
    }
    return inside;
}

vec3s direct_light_crossed(const Frame *frame, const Ray *ray) {
    vec3s sum = glms_vec3_zero();
    for (size_t i = 0; i < frame->lights.count; i++) {
        const Light *light = &frame->lights.items[i];
        if (light->type == LIGHT_AREA && crosses(light, ray)) {
            sum = vec3_add_scaled(sum, light->color, light->specular);
        }
    }
    return sum;
}

// An approximation of atan2 that is good to a fifth of a degree, in turns from -0.5 to 0.5.
static float angle_in_turns(float y, float x) {
    const float low = glm_min(fabsf(x), fabsf(y));
    const float ratio = low / glm_max(glm_max(fabsf(x), fabsf(y)), 1e-30F);
    float turns = ratio * (0.125F + (1 - ratio) * (0.03895F + 0.01055F * ratio));
    turns = fabsf(y) > fabsf(x) ? 0.25F - turns : turns;
    return copysignf(x < 0 ? 0.5F - turns : turns, y);
}

// The nearest texel of the nearest level.
static vec3s environment_towards(const Frame *frame, vec3s direction, float roughness) {
    const vec3s *axes = frame->ambient_light.axes;
    const vec3s d = VEC3(glms_vec3_dot(direction, axes[0]), glms_vec3_dot(direction, axes[1]),
                         glms_vec3_dot(direction, axes[2]));
    const HdrImage *image =
        roughness == DIFFUSE_SKY
            ? &frame->environment->coarse
            : &frame->environment->levels[(int)(roughness * (ENVIRONMENT_LEVELS - 1) + 0.5F)];
    const float u = angle_in_turns(d.z, d.x) + 0.5F;
    const float v = 2 * angle_in_turns(sqrtf(d.x * d.x + d.z * d.z), d.y);
    const int x = u > 0 ? min_int((int)(u * (float)image->width), image->width - 1) : 0;
    const int y = v > 0 ? min_int((int)(v * (float)image->height), image->height - 1) : 0;
    return glms_vec3(image->pixels[y * image->width + x]);
}

vec3s direct_light_sky(const Frame *frame, vec3s direction, float roughness) {
    const AmbientLight *light = &frame->ambient_light;
    if (frame->environment) {
        return vec3_add_scaled(light->ambient, environment_towards(frame, direction, roughness),
                               light->intensity);
    }
    // A diffuse surface keeps two thirds of a gradient, so the studio's is steeper than it looks.
    const float height = 0.5F + 0.75F * glms_vec3_dot(direction, light->up);
    return glms_vec3_add(light->ambient, vec3_add_scaled(glms_vec3_scale(light->ground, 1 - height),
                                                         light->sky, height));
}
