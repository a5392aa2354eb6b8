#include "frame/lights/light_samples.h"

#include "base/math/sampling.h"

// It only has to differ from the seeds of the lens and the shutter.
enum { SEED = 16 };

static vec3s offset_on_disc(vec3s axis, float radius, uint32_t index, uint32_t count) {
    const vec2s point = glms_vec2_scale(disc_point(index, count), radius);
    const vec3s across = perpendicular_to(axis);
    return vec3_add_scaled(glms_vec3_scale(across, point.x), glms_vec3_cross(axis, across),
                           point.y);
}

// Points on the surface of a ball of 0.87 times the radius spread as far, seen from any side, as
// points on the disc of a glowing ball.
static vec3s offset_on_ball(float radius, uint32_t index, uint32_t count) {
    const vec2s point = lattice_point(index, count);
    const float height = 2 * point.x - 1;
    const vec2s ring = square_to_disc((vec2s){{1 - height * height, point.y}});
    return glms_vec3_scale(VEC3(ring.x, height, ring.y), 0.866F * radius);
}

// Cuts the rectangle into rows, and those into `count` nearly square cells of equal area.
static void move_to_cell(Light *light, uint32_t index, uint32_t count) {
    Rectangle *shape = &light->rectangle;
    const float aspect =
        glms_vec3_norm(shape->half_sides[1]) / glms_vec3_norm(shape->half_sides[0]);
    const uint32_t rows =
        (uint32_t)fminf(fmaxf(roundf(sqrtf((float)count * aspect)), 1), (float)count);
    const uint32_t row = ((index + 1) * rows - 1) / count;
    const uint32_t first = row * count / rows;
    const float columns =
        (float)((row + 1) * count / rows - first); // NOLINT(bugprone-integer-division): whole cells
    shape->cell = (vec2s){{1 / columns, columns / (float)count}};
    const vec2s center = {
        {((float)(index - first) + 0.5F) / columns, ((float)first + columns / 2) / (float)count}};
    for (int i = 0; i < 2; i++) {
        light->position =
            vec3_add_scaled(light->position, shape->half_sides[i], 2 * center.raw[i] - 1);
    }
}

static void move_light(Light *light, uint32_t index, uint32_t count) {
    const float size = light->source_size;
    light->source_size /= sqrtf((float)count);
    switch (light->type) {
    case LIGHT_DIRECTIONAL:
        light->direction = glms_vec3_normalize(
            glms_vec3_add(light->direction, offset_on_disc(light->direction, size, index, count)));
        break;
    case LIGHT_POINT:
        light->position = glms_vec3_add(light->position, offset_on_ball(size, index, count));
        break;
    case LIGHT_SPOT:
        light->position =
            glms_vec3_add(light->position, offset_on_disc(light->direction, size, index, count));
        break;
    case LIGHT_AREA:
        move_to_cell(light, index, count);
        break;
    }
}

// A sun's shadow maps cost the most, and its penumbra is narrow. So pairs of samples share its
// place, and the second finds the maps already drawn.
static int run_length(const Light *light, int samples) {
    const bool is_small_sun = light->type == LIGHT_DIRECTIONAL && light->source_size < 0.02F;
    return is_small_sun && samples >= 8 && samples % 2 == 0 ? 2 : 1;
}

void lights_move_to_sample(Frame *frame, int index) {
    for (size_t i = 0; i < frame->lights.count; i++) {
        Light *light = &frame->lights.items[i];
        if (light->filter == SHADOW_SOFT && light->shadow != SHADOW_NONE) {
            const int run = run_length(light, frame->image.samples);
            const uint32_t count = (uint32_t)(frame->image.samples / run);
            move_light(light, shuffled_index((uint32_t)(index / run), count, SEED), count);
        }
    }
}
