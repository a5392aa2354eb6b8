#include "batch/render.h"

#include "base/hash_map.h"
#include "base/path.h"
#include "batch/output_name.h"
#include "batch/studio.h"
#include "image/png_write.h"

#include <string.h>

static bool check_output(const RenderJob *job, size_t index, const char *path, HashMap *taken,
                         Error *error) {
    if (path_extension(path)[0] && !path_has_extension(path, ".png")) {
        return FAIL(error, STATUS_INPUT,
                    "-o %s: gnomon writes .png files; end a folder's name with /", job->output);
    }
    size_t other = 0;
    if (strcmp(path, "-") != 0 && hash_map_find(taken, hash_text(0, path), &other)) {
        return FAIL(error, STATUS_INPUT,
                    "%s and %s would both be written to %s; put {name} in -o, or render them apart",
                    job->inputs->items[other], job->inputs->items[index], path);
    }
    return strcmp(path, "-") == 0 || hash_map_add(taken, hash_text(0, path), index) ||
           FAIL_MEMORY(error);
}

static bool check_outputs(const RenderJob *job, Error *error) {
    HashMap taken = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < job->inputs->count; i++) {
        char *path = output_name(job->output, job->inputs->items[i], NO_FRAME, error);
        ok = path && check_output(job, i, path, &taken, error);
        free(path);
    }
    hash_map_free(&taken);
    return ok;
}

static bool render_input(const RenderJob *job, const char *input, Studio *studio,
                         const Observer *observer, Error *error) {
    Shoot shoot;
    if (!studio_open_shoot(studio, &shoot, &(SceneRequest){input, job->overrides, job->strict},
                           error)) {
        return false;
    }
    shoot_tell_warnings(&shoot, observer);
    Image image = {0};
    char *path = output_name(job->output, input, NO_FRAME, error);
    const bool ok =
        path && studio_draw(studio, &shoot, moment_at(job->time), &image, error) &&
        png_save(&image, &(PngOptions){.alpha = frame_is_transparent(&shoot.frame)}, path, error);
    const char *remark = ok ? frame_remark(&shoot.frame) : NULL;
    if (remark) {
        Error note;
        error_set(&note, STATUS_OK, "%s: %s", shoot.scene->source.name, remark);
        observer->warning(observer->context, note.message);
    }
    free(path);
    image_destroy(&image);
    shoot_close(&shoot);
    return ok;
}

Status render_run(const RenderJob *job, const Observer *observer) {
    Error error;
    if (!check_outputs(job, &error)) {
        observer->failure(observer->context, &error);
        return error.status;
    }
    Status status = STATUS_OK;
    Studio studio = {.device = job->device};
    for (size_t i = 0; i < job->inputs->count && !studio.unusable; i++) {
        if (!render_input(job, job->inputs->items[i], &studio, observer, &error)) {
            observer->failure(observer->context, &error);
            status = status == STATUS_OK ? error.status : status;
        }
    }
    studio_destroy(&studio);
    return status;
}
