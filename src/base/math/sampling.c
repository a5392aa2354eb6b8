#include "base/math/sampling.h"

static uint32_t reverse_bits(uint32_t x) {
    x = (x & 0x55555555U) << 1 | (x >> 1 & 0x55555555U);
    x = (x & 0x33333333U) << 2 | (x >> 2 & 0x33333333U);
    x = (x & 0x0f0f0f0fU) << 4 | (x >> 4 & 0x0f0f0f0fU);
    return __builtin_bswap32(x);
}

// A permutation in which each bit depends only on the bits below it (Laine and Karras, 2011).
static uint32_t scramble_upwards(uint32_t x, uint32_t seed) {
    x ^= x * 0x3d20adeaU;
    x = (x + seed) * (seed >> 16 | 1);
    x ^= x * 0x05526c56U;
    return x ^ x * 0x53a22864U;
}

vec2s sobol_point(uint32_t index, uint32_t seed) {
    seed = mix_bits(seed + 1);
    const uint32_t first = reverse_bits(scramble_upwards(reverse_bits(index), seed));
    // The second dimension's generator is Pascal's triangle, modulo 2.
    uint32_t second = first ^ (first >> 1 & 0x55555555U);
    second ^= second >> 2 & 0x33333333U;
    second ^= second >> 4 & 0x0f0f0f0fU;
    second ^= second >> 8 & 0x00ff00ffU;
    second ^= second >> 16;
    return (vec2s){{unit_from_bits(reverse_bits(scramble_upwards(first, seed * 0x9e3779b9U))),
                    unit_from_bits(reverse_bits(scramble_upwards(second, seed * 0x85ebca6bU)))}};
}

static uint32_t spread_bits(uint32_t x) {
    x = (x | x << 8) & 0x00ff00ffU;
    x = (x | x << 4) & 0x0f0f0f0fU;
    x = (x | x << 2) & 0x33333333U;
    return (x | x << 1) & 0x55555555U;
}

uint32_t morton_index(uint32_t x, uint32_t y) {
    return spread_bits(x) | spread_bits(y) << 1;
}

uint32_t shuffled_index(uint32_t index, uint32_t count, uint32_t seed) {
    int bits = 1;
    while (1U << bits < count) {
        bits++;
    }
    // This permutes the numbers below a power of two, and repeating it leads back into the range.
    do {
        index = reverse_bits(scramble_upwards(index, mix_bits(seed + 1))) >> (32 - bits);
    } while (index >= count);
    return index;
}

static uint32_t greatest_common_divisor(uint32_t a, uint32_t b) {
    while (b) {
        const uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

#define GOLDEN_FRACTION 0.381966011250105

vec2s lattice_point(uint32_t index, uint32_t count) {
    uint32_t step = (uint32_t)lround(count * GOLDEN_FRACTION);
    while (greatest_common_divisor(count, step) != 1) {
        step++;
    }
    const uint32_t row = (index * step + count / 2) % count;
    return (vec2s){{((float)index + 0.5F) / (float)count, ((float)row + 0.5F) / (float)count}};
}

// Opposite points make a pair, which centres the set. An odd one out takes the centre.
vec2s disc_point(uint32_t index, uint32_t count) {
    const uint32_t pair = index / 2;
    if (pair == count / 2) {
        return glms_vec2_zero();
    }
    const double radius = sqrt((2.0 * pair + 1 + count % 2) / count);
    const double angle = M_PI * (pair * GOLDEN_FRACTION + index % 2);
    return (vec2s){{(float)(radius * cos(angle)), (float)(radius * sin(angle))}};
}

vec2s square_to_disc(vec2s point) {
    const float radius = sqrtf(point.x);
    const float angle = 2 * GLM_PIf * point.y;
    return (vec2s){{radius * cosf(angle), radius * sinf(angle)}};
}

// Duff et al., "Building an Orthonormal Basis, Revisited", 2017.
static void tangents_of(vec3s n, vec3s *x, vec3s *y) {
    const float sign = copysignf(1, n.z);
    const float a = -1 / (sign + n.z);
    *x = VEC3(1 + sign * n.x * n.x * a, sign * n.x * n.y * a, -sign * n.x);
    *y = VEC3(n.x * n.y * a, sign + n.y * n.y * a, -n.y);
}

static vec3s combine(vec3s x, vec3s y, vec3s z, vec3s weights) {
    return vec3_add_scaled(vec3_add_scaled(glms_vec3_scale(x, weights.x), y, weights.y), z,
                           weights.z);
}

vec3s cosine_direction(vec3s normal, vec2s point) {
    vec3s x;
    vec3s y;
    tangents_of(normal, &x, &y);
    const vec2s disc = square_to_disc(point);
    return combine(x, y, normal, VEC3(disc.x, disc.y, sqrtf(1 - point.x)));
}

vec3s ggx_visible_normal(vec3s normal, vec3s view, float alpha, vec2s point) {
    vec3s x;
    vec3s y;
    tangents_of(normal, &x, &y);
    const vec3s stretched =
        glms_vec3_normalize(VEC3(glms_vec3_dot(view, x) * alpha, glms_vec3_dot(view, y) * alpha,
                                 glm_max(glms_vec3_dot(view, normal), 1e-4F)));
    const float height = (1 - point.x) * (1 + stretched.z) - stretched.z;
    const vec2s ring = square_to_disc((vec2s){{glm_max(1 - height * height, 0), point.y}});
    return glms_vec3_normalize(
        combine(x, y, normal,
                VEC3((ring.x + stretched.x) * alpha, (ring.y + stretched.y) * alpha,
                     glm_max(height + stretched.z, 1e-6F))));
}
