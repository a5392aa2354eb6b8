#include "asset/texture/suns.h"

// A sun lies within 6 degrees of its brightest texel, and the sky round it within 9.
#define COS_SUN 0.99452F
#define COS_SURROUNDINGS 0.98769F

// A sun's texels are this much brighter than the sky round them.
#define MIN_CONTRAST 4.0F

// A sun gives at least this share of the map's light.
#define MIN_SHARE 0.03

// The size of the real sun.
#define MIN_SIZE 0.0046F

static float polar_angle(const HdrImage *picture, int y) {
    return ((float)y + 0.5F) / (float)picture->height * GLM_PIf;
}

static vec3s direction_of(const HdrImage *picture, int x, int y) {
    const float polar = polar_angle(picture, y);
    const float azimuth = (((float)x + 0.5F) / (float)picture->width - 0.5F) * 2 * GLM_PIf;
    return VEC3(sinf(polar) * cosf(azimuth), cosf(polar), sinf(polar) * sinf(azimuth));
}

static float solid_angle(const HdrImage *picture, int y) {
    return sinf(polar_angle(picture, y)) * 2 * GLM_PIf * GLM_PIf /
           (float)(picture->width * picture->height);
}

// Gives the direction of the brightest texel, and returns the light of the whole map.
static double find_peak(const HdrImage *picture, vec3s *peak) {
    double total = 0;
    int best = 0;
    float brightest = 0;
    for (int y = 0; y < picture->height; y++) {
        double row = 0;
        for (int i = y * picture->width; i < (y + 1) * picture->width; i++) {
            const float brightness = luminance_of(glms_vec3(picture->pixels[i]));
            row += brightness;
            best = brightness > brightest ? i : best;
            brightest = glm_max(brightest, brightness);
        }
        total += row * solid_angle(picture, y);
    }
    *peak = direction_of(picture, best % picture->width, best / picture->width);
    return total;
}

typedef struct {
    vec3s peak, sky; // `sky` is the mean colour round the sun.
    vec4s sum;       // Of weighted colours, and of the weights.
    vec3s moment;    // The sum of offsets from the peak, weighted by their light.
} Search;

typedef void Visit(Search *search, vec4s *texel, vec3s direction, float area);

static void visit_near_peak(HdrImage *picture, Search *search, Visit *visit) {
    const float peak_polar = acosf(glm_clamp(search->peak.y, -1, 1));
    for (int y = 0; y < picture->height; y++) {
        const bool near = cosf(polar_angle(picture, y) - peak_polar) > COS_SURROUNDINGS;
        for (int x = 0; near && x < picture->width; x++) {
            visit(search, &picture->pixels[y * picture->width + x], direction_of(picture, x, y),
                  solid_angle(picture, y));
        }
    }
}

static void add_sky(Search *search, vec4s *texel, vec3s direction, float area) {
    const float cosine = glms_vec3_dot(direction, search->peak);
    if (cosine > COS_SURROUNDINGS && cosine <= COS_SUN) {
        search->sum = glms_vec4_muladds(glms_vec4(glms_vec3(*texel), 1), area, search->sum);
    }
}

// The part of a texel that belongs to the sun.
static vec3s excess_of(const Search *search, vec4s texel, vec3s direction) {
    const bool counts = glms_vec3_dot(direction, search->peak) > COS_SUN &&
                        luminance_of(glms_vec3(texel)) > MIN_CONTRAST * luminance_of(search->sky);
    return counts ? glms_vec3_maxv(glms_vec3_sub(glms_vec3(texel), search->sky), glms_vec3_zero())
                  : glms_vec3_zero();
}

static void add_sun(Search *search, vec4s *texel, vec3s direction, float area) {
    const vec3s excess = excess_of(search, *texel, direction);
    const float light = luminance_of(excess) * area;
    search->sum = glms_vec4_add(search->sum, glms_vec4(glms_vec3_scale(excess, area), 0));
    search->sum.w += light * glms_vec3_distance2(direction, search->peak);
    search->moment = vec3_add_scaled(search->moment, glms_vec3_sub(direction, search->peak), light);
}

static void remove_sun(Search *search, vec4s *texel, vec3s direction, float area) {
    (void)area;
    *texel = glms_vec4_sub(*texel, glms_vec4(excess_of(search, *texel, direction), 0));
}

// A disc's radius is the square root of twice its variance.
static Sun describe(const Search *search) {
    const float light = luminance_of(glms_vec3(search->sum));
    const vec3s offset = glms_vec3_divs(search->moment, light);
    const float variance = fmaxf(search->sum.w / light - glms_vec3_norm2(offset), 0);
    return (Sun){glms_vec3_normalize(glms_vec3_add(search->peak, offset)),
                 glms_vec3_divs(glms_vec3(search->sum), GLM_PIf),
                 fmaxf(sqrtf(2 * variance), MIN_SIZE)};
}

int suns_extract(HdrImage *picture, Sun suns[MAX_SUNS]) {
    double total = 0;
    int count = 0;
    for (; count < MAX_SUNS; count++) {
        Search search = {0};
        total = fmax(total, find_peak(picture, &search.peak));
        visit_near_peak(picture, &search, add_sky);
        search.sky = glms_vec3_divs(glms_vec3(search.sum), search.sum.w);
        search.sum = glms_vec4_zero();
        visit_near_peak(picture, &search, add_sun);
        const float light = luminance_of(glms_vec3(search.sum));
        if (!(light > MIN_SHARE * total && isfinite(light))) {
            break;
        }
        suns[count] = describe(&search);
        visit_near_peak(picture, &search, remove_sun);
    }
    return count;
}
