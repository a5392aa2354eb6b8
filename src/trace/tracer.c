#include "trace/tracer.h"

#include "base/math/integer.h"
#include "base/threads.h"

#include <stdatomic.h>

enum { ISOLATED_RAYS = 32 };

enum { MIN_CACHE_POINTS = 2048, MAX_CACHE_POINTS = 65536 };

// A larger picture is traced in bands of rows, to keep the memory within bounds.
enum { MAX_BAND_POINTS = 2200000, MIN_BAND_ROWS = 256, PROGRESS_STEPS = 8 };

// For a light at 45 degrees, the irradiance tilts by this multiple of the light's sideways part.
#define GRADIENT_GAIN 1.4F

bool tracer_set_frame(Tracer *tracer, const Frame *frame, TexelHandoff *handoff, Error *error) {
    return surfaces_update(&tracer->scene.surfaces, frame, handoff, error) &&
           (emitters_update(&tracer->scene.emitters, &tracer->scene.surfaces) ||
            FAIL_MEMORY(error));
}

bool tracer_fill_cache(Tracer *tracer, Error *error) {
    const ImageSpec *image = &tracer->scene.surfaces.frame->image;
    const double rays = (double)image->size[0] * image->size[1] * gather_ray_count(image);
    const double points = fmin(fmax(rays / 24, MIN_CACHE_POINTS), MAX_CACHE_POINTS);
    return paths_fill_cache(&tracer->scene, (size_t)points) || FAIL_MEMORY(error);
}

void tracer_destroy(Tracer *tracer) {
    surfaces_destroy(&tracer->scene.surfaces);
    emitters_destroy(&tracer->scene.emitters);
    radiance_cache_destroy(&tracer->scene.cache);
}

enum { DIFFUSE, GATHERED, SHARP, IMAGE_COUNT };

// Some rows of one layer, with the margin that the filters read.
typedef struct {
    const RayScene *scene;
    const RayGrid *grid;
    Layer layer;
    int x, y, width, height;
    size_t first_row; // Of the rows that are being gathered.
    // Pages of these that are never written cost nothing, as for a scene without reflections.
    Guide *guides[IMAGE_COUNT];
    Signal *signals[IMAGE_COUNT], *scratch;
    vec3s *albedos;
    DenoiseNote *notes;
    atomic_bool has_reflections;
} Band;

static NoisyImage image_of(const Band *band, int image) {
    // Diffuse light is blurred little more than its noise needs, even in the open.
    const float least = image == SHARP ? 0.5F : band->grid->min_blur;
    return (NoisyImage){band->width,
                        band->height,
                        least,
                        image == SHARP ? DENOISE_REACH : 2.5F * least,
                        band->guides[image],
                        band->signals[image],
                        band->scratch,
                        band->notes};
}

// The diffuse guide is left to the caller.
static Guide gather_at(Band *band, const RayGrid *grid, int x, size_t row) {
    DiffuseLight diffuse;
    ReflectedLight reflected;
    gather_point(band->scene, grid, band->layer, band->x + x, band->y + (int)row, &diffuse,
                 &reflected);
    const size_t i = row * (size_t)band->width + (size_t)x;
    if (diffuse.guide.pixel > 0) {
        band->signals[DIFFUSE][i] = diffuse.signal;
    }
    if (reflected.guide.pixel > 0) {
        band->guides[SHARP][i] = reflected.guide;
        band->signals[SHARP][i] = reflected.sharp;
        band->guides[GATHERED][i] = reflected.gathered_guide;
        band->signals[GATHERED][i] = reflected.gathered;
        band->albedos[i] = reflected.albedo;
        atomic_store_explicit(&band->has_reflections, true, memory_order_relaxed);
    }
    return diffuse.guide;
}

static void gather_row(void *context, size_t row) {
    Band *band = context;
    row += band->first_row;
    for (int x = 0; x < band->width; x++) {
        const Guide guide = gather_at(band, band->grid, x, row);
        if (guide.pixel > 0) {
            band->guides[DIFFUSE][row * (size_t)band->width + (size_t)x] = guide;
        }
    }
}

// Points that cannot share their neighbours' rays are traced again, with more of their own.
static void refine_row(void *context, size_t row) {
    Band *band = context;
    const NoisyImage image = image_of(band, DIFFUSE);
    RayGrid denser = *band->grid;
    denser.rays *= denser.rays < ISOLATED_RAYS ? min_int(ISOLATED_RAYS / denser.rays, 8) : 1;
    for (int x = 0; denser.rays > band->grid->rays && x < band->width; x++) {
        if (denoise_is_isolated(&image, x, (int)row)) {
            gather_at(band, &denser, x, row);
        }
    }
}

static void denoise_image(const Band *band, int image) {
    const NoisyImage noisy = image_of(band, image);
    denoise(&noisy);
}

static void denoise_band(const Band *band) {
    denoise_image(band, DIFFUSE);
    if (!atomic_load(&band->has_reflections)) {
        return;
    }
    denoise_image(band, GATHERED);
    for (size_t i = 0; i < (size_t)band->width * (size_t)band->height; i++) {
        if (band->guides[GATHERED][i].pixel > 0) {
            vec4s *light = &band->signals[SHARP][i].light;
            *light = glms_vec4_muladd(glms_vec4(band->albedos[i], 0),
                                      band->signals[GATHERED][i].light, *light);
        }
    }
    denoise_image(band, SHARP);
}

static float pack_normal(vec3s normal) {
    float packed = 0;
    for (int i = 0; i < 3; i++) {
        packed = packed * 256 + (float)(int)(glm_clamp(normal.raw[i], -1, 1) * 127 + 127.5F);
    }
    return packed;
}

typedef struct {
    const Band *band;
    const TracedPicture *picture;
    int first_row; // In the picture.
} Storing;

static void store_row(void *context, size_t index) {
    const Storing *job = context;
    const Band *band = job->band;
    const TracedPicture *picture = job->picture;
    const View *view = &band->scene->surfaces.frame->camera.view;
    const int row = job->first_row + (int)index;
    const size_t plane = (size_t)picture->width * (size_t)picture->height;
    vec4s *out = picture->texels + (size_t)band->layer * PLANE_COUNT * plane +
                 (size_t)row * (size_t)picture->width;
    size_t i =
        (size_t)(picture->y + row - band->y) * (size_t)band->width + (size_t)(picture->x - band->x);
    for (int x = 0; x < picture->width; x++, i++, out++) {
        const Guide *guide = &band->guides[DIFFUSE][i];
        if (guide->pixel == 0) {
            continue;
        }
        const Signal *signal = &band->signals[DIFFUSE][i];
        const vec3s light = glms_vec3(signal->light);
        const vec3s sideways =
            vec3_add_scaled(glms_vec3(signal->shape), guide->normal,
                            -glms_vec3_dot(glms_vec3(signal->shape), guide->normal));
        const float depth =
            glms_vec3_dot(glms_vec3_sub(guide->position, view->origin), view->axes[2]);
        const float brightness = luminance_of(light);
        out[PLANE_IRRADIANCE * plane] = glms_vec4(light, glm_max(depth, FLT_MIN));
        out[PLANE_GRADIENT * plane] = glms_vec4(
            glms_vec3_scale(sideways, brightness > 1e-20F ? GRADIENT_GAIN / brightness : 0),
            pack_normal(guide->normal));
        out[PLANE_REFLECTION * plane] = band->guides[SHARP][i].pixel > 0
                                            ? band->signals[SHARP][i].light
                                            : (vec4s){{0, 0, 0, -1}};
    }
}

static bool band_allocate(Band *band) {
    const size_t count = (size_t)band->width * (size_t)band->height;
    band->scratch = calloc(count, sizeof(Signal));
    band->albedos = calloc(count, sizeof(vec3s));
    band->notes = calloc(count, sizeof(DenoiseNote));
    bool ok = band->scratch && band->albedos && band->notes;
    for (int i = 0; i < IMAGE_COUNT; i++) {
        band->guides[i] = calloc(count, sizeof(Guide));
        band->signals[i] = calloc(count, sizeof(Signal));
        ok = ok && band->guides[i] && band->signals[i];
    }
    return ok;
}

static void band_free(Band *band) {
    free(band->scratch);
    free(band->albedos);
    free(band->notes);
    for (int i = 0; i < IMAGE_COUNT; i++) {
        free(band->guides[i]);
        free(band->signals[i]);
    }
}

// Reflections are filtered twice.
enum { MARGIN = 2 * DENOISE_REACH + DENOISE_ISOLATION_REACH };

static void add_margin(int start, int length, int limit, int *from, int *size) {
    *from = max_int(start - MARGIN, 0);
    *size = min_int(start + length + MARGIN, limit) - *from;
}

static bool trace_rows(Band *band, const TracedPicture *picture, int first_row, int row_count,
                       ProgressRange progress) {
    const View *view = &band->scene->surfaces.frame->camera.view;
    add_margin(picture->x, picture->width, ray_grid_size(band->grid, view, 0), &band->x,
               &band->width);
    add_margin(picture->y + first_row, row_count, ray_grid_size(band->grid, view, 1), &band->y,
               &band->height);
    const bool ok = band_allocate(band);
    for (size_t step = 0; ok && step < PROGRESS_STEPS; step++) {
        const size_t end = (size_t)band->height * (step + 1) / PROGRESS_STEPS;
        parallel_for(end - band->first_row, gather_row, band);
        band->first_row = end;
        progress_report(progress, (double)(step + 1) / (PROGRESS_STEPS + 1));
    }
    if (ok) {
        parallel_for((size_t)band->height, refine_row, band);
        denoise_band(band);
        parallel_for((size_t)row_count, store_row, &(Storing){band, picture, first_row});
    }
    band_free(band);
    return ok;
}

static bool has_blended_layer(const Frame *frame) {
    for (size_t i = 0; i < frame->state.draws.count; i++) {
        const Draw *draw = &frame->state.draws.items[i];
        if (!frame->materials.items[draw->material].is_gizmo && draw_is_blended(frame, draw)) {
            return true;
        }
    }
    return false;
}

bool tracer_trace(const Tracer *tracer, const RayGrid *grid, TracedPicture *picture,
                  ProgressRange progress, Error *error) {
    picture->layer_count = has_blended_layer(tracer->scene.surfaces.frame) ? 2 : 1;
    picture->texels = calloc((size_t)picture->width * (size_t)picture->height,
                             (size_t)picture->layer_count * sizeof(vec4s[PLANE_COUNT]));
    const int rows = max_int(MAX_BAND_POINTS / picture->width, MIN_BAND_ROWS);
    const int bands = (picture->height + rows - 1) / rows;
    bool ok = picture->texels != NULL;
    for (int i = 0; ok && i < bands * picture->layer_count; i++) {
        const int first_row = i % bands * rows;
        Band band = {&tracer->scene, grid, (Layer)(i / bands)};
        ok = trace_rows(&band, picture, first_row, min_int(rows, picture->height - first_row),
                        progress_step(progress, i, bands * picture->layer_count));
    }
    return ok || FAIL_MEMORY(error);
}
