#include "batch/studio.h"

#include "base/heap.h"
#include "base/workers.h"

bool shoot_open(Shoot *shoot, const SceneRequest *request, Error *error) {
    *shoot = (Shoot){.scene = scene_load(request, error)};
    if (!shoot->scene || !stage_create(&shoot->stage, shoot->scene, request->turntable, error)) {
        shoot_close(shoot);
        return false;
    }
    return true;
}

void shoot_close(Shoot *shoot) {
    frame_destroy(&shoot->frame);
    stage_destroy(&shoot->stage);
    scene_destroy(shoot->scene);
    *shoot = (Shoot){0};
}

void shoot_tell_warnings(const Shoot *shoot, const Observer *observer) {
    const Strings *lines = &shoot->scene->warnings.lines;
    for (size_t i = 0; i < lines->count; i++) {
        observer->warning(observer->context, lines->items[i]);
    }
}

enum { MOST_PREPARED = 128 << 20, BYTES_PER_TRIANGLE = 256 };

typedef struct {
    Shoot *shoot;
    const SceneRequest *request;
    Error *error;
    bool ok;
    atomic_bool awaited;
} Loading;

// About what drawing takes: a colour and a depth for each sample, the picture before and after
// readback, and what llvmpipe keeps of each triangle. It is capped, as a GPU keeps these elsewhere.
static size_t bytes_to_draw(const Scene *scene) {
    const ImageSpec *image = &scene->spec.image;
    const size_t factor = image->antialias == ANTIALIAS_SSAA   ? (size_t)image->ssaa_factor
                          : image->antialias == ANTIALIAS_MSAA ? 2
                                                               : 1;
    const size_t pictures = image->antialias == ANTIALIAS_NONE ? 1 : 2;
    size_t bytes =
        (size_t)image->size[0] * (size_t)image->size[1] * (8 * factor * factor + 4 * pictures);
    for (size_t i = 0; i < scene->pieces.count && bytes < MOST_PREPARED; i++) {
        bytes += mesh_triangle_count(scene->pieces.items[i].mesh) * BYTES_PER_TRIANGLE;
    }
    return bytes < MOST_PREPARED ? bytes : MOST_PREPARED;
}

static void load(void *context) {
    Loading *loading = context;
    loading->ok = shoot_open(loading->shoot, loading->request, loading->error);
    if (loading->ok) {
        heap_prepare(bytes_to_draw(loading->shoot->scene), &loading->awaited);
    }
}

bool studio_open_shoot(Studio *studio, Shoot *shoot, const SceneRequest *request, Error *error) {
    if (studio->renderer) {
        renderer_forget(studio->renderer, true);
        return shoot_open(shoot, request, error);
    }
    Loading loading = {shoot, request, error};
    Task task;
    task_start(&task, load, &loading);
    Error gl_error;
    studio->renderer = renderer_create(&studio->device, &gl_error);
    loading.awaited = true;
    task_wait(&task);
    if (loading.ok && !studio->renderer) {
        studio->unusable = true;
        *error = gl_error;
        shoot_close(shoot);
        return false;
    }
    return loading.ok;
}

bool studio_draw(Studio *studio, Shoot *shoot, Moment moment, Image *image, Error *error) {
    return frame_build(&shoot->frame, &shoot->stage, moment, error) &&
           studio_draw_built(studio, shoot, image, error);
}

bool studio_draw_built(Studio *studio, const Shoot *shoot, Image *image, Error *error) {
    if (!renderer_draw(studio->renderer, &shoot->frame, image, error)) {
        error_prefix(error, "%s", shoot->scene->source.name);
        return false;
    }
    return true;
}

bool studio_draw_data(Studio *studio, const Shoot *shoot, DataImages *data, Error *error) {
    if (!renderer_draw_data(studio->renderer, &shoot->frame, data, error)) {
        error_prefix(error, "%s", shoot->scene->source.name);
        return false;
    }
    return true;
}

static bool leaves_renderers;

void studio_leave_renderers(void) {
    leaves_renderers = true;
}

void studio_destroy(Studio *studio) {
    if (!leaves_renderers) {
        renderer_destroy(studio->renderer);
    }
    studio->renderer = NULL;
}
