#include "batch/studio.h"

#include "base/threads.h"
#include "cli/heap.h"

void loaded_scene_tell_warnings(const LoadedScene *loaded, const Observer *observer) {
    const Strings *lines = &loaded->scene->warnings.lines;
    for (size_t i = 0; i < lines->count; i++) {
        observer->warning(observer->context, lines->items[i]);
    }
}

enum { MOST_PREPARED = 128 << 20, BYTES_PER_TRIANGLE = 256 };

typedef struct {
    LoadedScene *loaded;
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
    for (size_t i = 0; i < scene->drawables.count && bytes < MOST_PREPARED; i++) {
        bytes += mesh_triangle_count(scene->drawables.items[i].mesh) * BYTES_PER_TRIANGLE;
    }
    return bytes < MOST_PREPARED ? bytes : MOST_PREPARED;
}

static void load(void *context) {
    Loading *loading = context;
    loading->ok = loaded_scene_open(loading->loaded, loading->request, loading->error);
    if (loading->ok) {
        heap_prepare(bytes_to_draw(loading->loaded->scene), &loading->awaited);
    }
}

bool studio_open_shoot(Studio *studio, LoadedScene *loaded, const SceneRequest *request,
                       Error *error) {
    if (studio->renderer) {
        renderer_drop_caches(studio->renderer, true);
        return loaded_scene_open(loaded, request, error);
    }
    Loading loading = {loaded, request, error};
    Task task;
    task_start(&task, load, &loading);
    Error gl_error;
    studio->renderer = renderer_create(&studio->device, &gl_error);
    loading.awaited = true;
    task_wait(&task);
    if (loading.ok && !studio->renderer) {
        studio->unusable = true;
        *error = gl_error;
        loaded_scene_close(loaded);
        return false;
    }
    return loading.ok;
}

bool studio_draw(Studio *studio, LoadedScene *loaded, Moment moment, Image *image, Error *error) {
    return frame_build(&loaded->frame, &loaded->camera, moment, error) &&
           studio_draw_built(studio, loaded, image, error);
}

bool studio_draw_built(Studio *studio, const LoadedScene *loaded, Image *image, Error *error) {
    if (!renderer_draw(studio->renderer, &loaded->frame, image, error)) {
        error_prefix(error, "%s", loaded->scene->source.name);
        return false;
    }
    return true;
}

bool studio_draw_data(Studio *studio, const LoadedScene *loaded, DataImages *data, Error *error) {
    if (!renderer_draw_data(studio->renderer, &loaded->frame, data, error)) {
        error_prefix(error, "%s", loaded->scene->source.name);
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
