#include "trace/denoise.h"

#include "base/threads.h"

_Static_assert(DENOISE_PASSES % 2 == 0, "the passes must end in the buffer that they start from");

typedef struct {
    const NoisyImage *image;
    const Signal *in;
    Signal *out;
    int step;
} FilterPass;

// `distance` is the neighbour's on the screen, in pixels.
static inline float neighbour_weight(const Guide *center, const Guide *other, float distance,
                                     float inverse_radius) {
    const vec3s offset =
        glms_vec3_scale(glms_vec3_sub(other->position, center->position), 1 / center->pixel);
    const float length = glms_vec3_norm(offset);
    // On a smoothly curved surface, the offset is at right angles to the sum of the normals.
    const float height = fabsf(glms_vec3_dot(offset, glms_vec3_add(center->normal, other->normal)));
    const float on_surface = 1 - height / (2 + 0.3F * distance);
    const float alike = 1 - (1 - glms_vec3_dot(center->normal, other->normal)) * center->sharpness;
    // A surface that is seen edge-on counts as less foreshortened, or it would stay noisy.
    const float within = 2 - 2 * glm_min(length, 2.5F * distance) * inverse_radius;
    return glm_max(on_surface, 0) * glm_max(alike, 0) * glm_clamp_zo(within);
}

static Signal filter_pixel(const FilterPass *pass, int x, int y) {
    const NoisyImage *image = pass->image;
    const size_t center = (size_t)y * (size_t)image->width + (size_t)x;
    const Signal *own = &pass->in[center];
    if (own->inverse_radius * (float)pass->step >= 1) {
        return *own;
    }
    vec4s light = own->light;
    vec4s rest = glms_vec4(own->direction, own->inverse_radius);
    float total = 1;
    for (int row = -1; row <= 1; row++) {
        const int other_y = y + row * pass->step;
        for (int column = -1; other_y >= 0 && other_y < image->height && column <= 1; column++) {
            const int other_x = x + column * pass->step;
            const size_t other = (size_t)other_y * (size_t)image->width + (size_t)other_x;
            if ((row == 0 && column == 0) || other_x < 0 || other_x >= image->width ||
                image->guides[other].pixel == 0) {
                continue;
            }
            const bool diagonal = row != 0 && column != 0;
            const Signal *signal = &pass->in[other];
            const float weight =
                (diagonal ? 0.25F : 0.5F) *
                neighbour_weight(&image->guides[center], &image->guides[other],
                                 (float)pass->step * (diagonal ? GLM_SQRT2f : 1),
                                 glm_max(own->inverse_radius, signal->inverse_radius));
            light = glms_vec4_muladds(signal->light, weight, light);
            rest = glms_vec4_muladds(glms_vec4(signal->direction, signal->inverse_radius), weight,
                                     rest);
            total += weight;
        }
    }
    rest = glms_vec4_scale(rest, 1 / total);
    return (Signal){glms_vec4_scale(light, 1 / total), glms_vec3(rest), rest.w};
}

static void filter_row(void *context, size_t y) {
    const FilterPass *pass = context;
    const size_t start = y * (size_t)pass->image->width;
    for (int x = 0; x < pass->image->width; x++) {
        if (pass->image->guides[start + (size_t)x].pixel > 0) {
            pass->out[start + (size_t)x] = filter_pixel(pass, x, (int)y);
        }
    }
}

void denoise(const NoisyImage *image) {
    Signal *buffers[] = {image->signals, image->scratch};
    for (int i = 0; i < DENOISE_PASSES; i++) {
        FilterPass pass = {image, buffers[i % 2], buffers[1 - i % 2], 1 << i};
        parallel_for((size_t)image->height, filter_row, &pass);
    }
}
