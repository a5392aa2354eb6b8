#include "trace/denoise.h"

#include "base/threads.h"

_Static_assert(DENOISE_PASSES % 2 == 0, "the passes must end in the buffer that they start from");

// A pixel is isolated if the weights of its eight neighbours add up to less than this.
#define MIN_SUPPORT 2.2F

// Diagonals have odd numbers.
static const int directions[8][2] = {{1, 0},  {1, 1},   {0, 1},  {-1, 1},
                                     {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};

typedef struct {
    NoisyImage image;
    int number; // Its taps are 2 to this power pixels apart.
    bool is_last;
    const Signal *in;
    Signal *out;
} FilterPass;

// Returns false if the pixel `step` away in a direction is outside the image.
static inline bool find_neighbour(const NoisyImage *image, int x, int y, int direction, int step,
                                  size_t *index) {
    x += directions[direction][0] * step;
    y += directions[direction][1] * step;
    *index = (size_t)y * (size_t)image->width + (size_t)x;
    return (unsigned)x < (unsigned)image->width && (unsigned)y < (unsigned)image->height;
}

// Where a wall meets a floor, as opposed to an outline in front of something else.
static inline bool is_corner(const Guide *a, const Guide *b) {
    return b->pixel > 0 && glms_vec3_dot(a->normal, b->normal) < 0.3F &&
           glms_vec3_distance(a->position, b->position) < 8 * a->pixel;
}

// Taps must not hop over a wall from a lit floor to a dark one. The way to a tap is open if both of
// its halves were open in the pass before.
static inline unsigned open_directions(const FilterPass *pass, int x, int y, size_t center) {
    const NoisyImage *image = &pass->image;
    const int last = (pass->number + 1) % 2;
    unsigned open = pass->number > 0 ? image->notes[center].open[last] : 0xff;
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) {
        size_t other;
        if (pass->number > 0 && find_neighbour(image, x, y, i, 1 << (pass->number - 1), &other)) {
            open &= image->notes[other].open[last] | ~(1U << i);
        } else if (pass->number == 0 && find_neighbour(image, x, y, i, 1, &other) &&
                   is_corner(&image->guides[center], &image->guides[other])) {
            open &= ~(1U << i);
        }
    }
    return open;
}

// `distance` is the neighbour's on the screen, in pixels.
static inline float neighbour_weight(const Guide *center, const Guide *other, float per_pixel,
                                     float distance, float inverse_radius) {
    const vec3s offset = glms_vec3_sub(other->position, center->position);
    // On a smoothly curved surface, the offset is at right angles to the sum of the normals.
    const float height = fabsf(glms_vec3_dot(offset, glms_vec3_add(center->face, other->face)));
    const float on_surface = 1 - height * per_pixel / (2 + 0.3F * distance);
    const float alike = 1 - (1 - glms_vec3_dot(center->normal, other->normal)) * center->sharpness;
    // A surface that is seen edge-on counts as less foreshortened, or it would stay noisy.
    const float length = glm_min(glms_vec3_norm(offset) * per_pixel, 1.5F * distance);
    return glm_max(on_surface, 0) * glm_max(alike, 0) *
           glm_min(glm_max(2 - 2 * length * inverse_radius, 0), 1);
}

bool denoise_is_isolated(const NoisyImage *image, int x, int y) {
    const Guide *guide = &image->guides[(size_t)y * (size_t)image->width + (size_t)x];
    float support = 0;
    for (int i = 0; guide->pixel > 0 && i < 8 && support < MIN_SUPPORT; i++) {
        size_t other;
        if (find_neighbour(image, x, y, i, DENOISE_ISOLATION_REACH, &other) &&
            image->guides[other].pixel > 0) {
            support += neighbour_weight(guide, &image->guides[other], 1 / guide->pixel,
                                        DENOISE_ISOLATION_REACH, 0);
        }
    }
    return guide->pixel > 0 && support < MIN_SUPPORT;
}

static inline void add_signal(Signal *sum, const Signal *signal, float weight) {
    for (int i = 0; i < 4; i++) {
        sum->light.raw[i] += signal->light.raw[i] * weight;
        sum->near.raw[i] += signal->near.raw[i] * weight;
        sum->shape.raw[i] += signal->shape.raw[i] * weight;
    }
}

static inline void filter_pixel(const FilterPass *pass, int x, int y, size_t center,
                                unsigned open) {
    const NoisyImage *image = &pass->image;
    const Guide *guide = &image->guides[center];
    const int step = 1 << pass->number;
    const float limit = 1 / image->min_radius;
    const float own_inverse =
        glm_min(glm_max(pass->in[center].shape.w, 1 / image->max_radius), limit);
    open = own_inverse * (float)step < 1 ? open : 0;
    Signal sum = pass->in[center];
    float total = 1;
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) {
        size_t other;
        if (open >> i & 1 && find_neighbour(image, x, y, i, step, &other) &&
            image->guides[other].pixel > 0) {
            const float inverse = glm_min(glm_max(own_inverse, pass->in[other].shape.w), limit);
            const float weight = (i % 2 ? 0.25F : 0.5F) *
                                 neighbour_weight(guide, &image->guides[other], 1 / guide->pixel,
                                                  (float)step * (i % 2 ? GLM_SQRT2f : 1), inverse);
            add_signal(&sum, &pass->in[other], weight);
            total += weight;
        }
    }
    Signal mean = {0};
    add_signal(&mean, &sum, 1 / total);
    pass->out[center] = mean;
}

// The small constant keeps a share that is nearly 0 from magnifying its noise.
static void restore_contacts(Signal *signal, float near_share) {
    const float near = (near_share + 0.02F) / (signal->near.w + 0.02F);
    const float far = (1.02F - near_share) / (1.02F - signal->near.w);
    for (int i = 0; i < 3; i++) {
        signal->light.raw[i] = signal->light.raw[i] * far + signal->near.raw[i] * (near - far);
    }
}

static void filter_row(void *context, size_t y) {
    const FilterPass pass = *(const FilterPass *)context; // A copy cannot alias what is written.
    const NoisyImage *image = &pass.image;
    const int share_pass = image->min_radius > 8;
    for (int x = 0; x < image->width; x++) {
        const size_t center = y * (size_t)image->width + (size_t)x;
        DenoiseNote *note = &image->notes[center];
        if (image->guides[center].pixel == 0) {
            note->open[pass.number % 2] = 0xff;
            continue;
        }
        const unsigned open = open_directions(&pass, x, (int)y, center);
        note->open[pass.number % 2] = (uint8_t)open;
        filter_pixel(&pass, x, (int)y, center, open);
        if (pass.number == share_pass) {
            note->near_share = pass.out[center].near.w;
        }
        if (pass.is_last) {
            restore_contacts(&pass.out[center], note->near_share);
        }
    }
}

void denoise(const NoisyImage *image) {
    Signal *buffers[] = {image->signals, image->scratch};
    int count = 2;
    while (count < DENOISE_PASSES && (float)(1 << count) < image->max_radius) {
        count += 2;
    }
    for (int i = 0; i < count; i++) {
        FilterPass pass = {*image, i, i == count - 1, buffers[i % 2], buffers[1 - i % 2]};
        parallel_for((size_t)image->height, filter_row, &pass);
    }
}
