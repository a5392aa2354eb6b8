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

enum { MOST_PREPARED = 96 << 20 };

typedef struct {
    Shoot *shoot;
    const SceneRequest *request;
    Error *error;
    bool ok;
    atomic_bool awaited;
} Loading;

// The least that drawing takes: a colour and a depth for each sample, and the picture. It is
// capped, as a GPU keeps samples elsewhere.
static size_t bytes_to_draw(const ImageSpec *image) {
    const size_t samples = image->antialias == ANTIALIAS_MSAA ? 4 : 1;
    const size_t bytes = (size_t)image->size[0] * (size_t)image->size[1] * (8 * samples + 4);
    return bytes < MOST_PREPARED ? bytes : MOST_PREPARED;
}

static void load(void *context) {
    Loading *loading = context;
    loading->ok = shoot_open(loading->shoot, loading->request, loading->error);
    if (loading->ok) {
        heap_prepare(bytes_to_draw(&loading->shoot->scene->spec.image), &loading->awaited);
    }
}

bool studio_open_shoot(Studio *studio, Shoot *shoot, const SceneRequest *request, Error *error) {
    if (studio->renderer) {
        renderer_forget(studio->renderer);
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

void studio_destroy(Studio *studio) {
    renderer_destroy(studio->renderer);
    studio->renderer = NULL;
}
