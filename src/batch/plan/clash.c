#include "batch/plan/clash.h"

#include "base/files/file.h"
#include "base/files/path.h"
#include "base/hash_map.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

// Each costs some system calls, and a run may have millions.
enum { MOST_FRAMES_CHECKED = 10000, FRAME_DIGITS = 7 };

// The absolute name with links followed, for a file that need not exist. NULL when memory runs out.
static char *resolve(const char *path) {
    char *real = realpath(path[0] ? path : ".", NULL);
    if (real || errno == ENOMEM || !path[0]) {
        return real || errno == ENOMEM ? real : strdup(".");
    }
    const char *name = path_name(path);
    const size_t length = (size_t)(name - path);
    char *above = strndup(path, length > 1 ? length - 1 : length);
    char *folder = above ? resolve(above) : NULL;
    free(above);
    if (!folder || !name[0] || strcmp(name, ".") == 0) {
        return folder;
    }
    if (strcmp(name, "..") == 0) {
        const size_t kept = (size_t)(path_name(folder) - folder);
        folder[kept > 1 ? kept - 1 : kept] = '\0';
        return folder;
    }
    // After "missing/..", the way leads through what exists again.
    char *joined = path_join(folder, name);
    real = joined ? realpath(joined, NULL) : NULL;
    free(folder);
    free(real ? joined : NULL);
    return real ? real : joined;
}

static bool identify(const char *path, Hash *identity, Error *error) {
    char *real = resolve(path);
    if (!real) {
        return FAIL_MEMORY(error);
    }
    *identity = hash_text(0, real);
    free(real);
    return true;
}

typedef struct {
    const RenderJob *job;
    Strings sources;
    HashMap read;    // to an index into `sources`
    HashMap written; // to one into the job's inputs
} Claims;

static void claims_destroy(Claims *claims) {
    strings_free(&claims->sources);
    hash_map_free(&claims->read);
    hash_map_free(&claims->written);
}

static bool add_source(Claims *claims, const char *path, Error *error) {
    if (!path || !file_is_regular(path)) {
        return true;
    }
    Hash identity = 0;
    size_t known = 0;
    return identify(path, &identity, error) &&
           (hash_map_find(&claims->read, identity, &known) ||
            (hash_map_add(&claims->read, identity, claims->sources.count) &&
             strings_add(&claims->sources, "%s", path)) ||
            FAIL_MEMORY(error));
}

static bool claim_file(Claims *claims, const Input *input, const char *path, Error *error) {
    const RenderJob *job = claims->job;
    Hash identity = 0;
    size_t other = 0;
    if (!identify(path, &identity, error)) {
        return false;
    }
    if (claims->sources.items && hash_map_find(&claims->read, identity, &other)) {
        return FAIL(error, STATUS_INPUT,
                    "%s: its output %s would overwrite the input %s; choose another name with -o",
                    input->path, path, claims->sources.items[other]);
    }
    const size_t index = (size_t)(input - job->inputs->items);
    if (!hash_map_find(&claims->written, identity, &other)) {
        return hash_map_add(&claims->written, identity, index) || FAIL_MEMORY(error);
    }
    return other == index || FAIL(error, STATUS_INPUT, "%s and %s would both be written to %s; %s",
                                  job->inputs->items[other].path, input->path, path,
                                  strcmp(job->inputs->items[other].name, input->name) == 0
                                      ? "rename one, or render them apart"
                                      : "put {name} in -o, or render them apart");
}

static bool claim_frame(Claims *claims, const Input *input, long frame, Error *error) {
    Paths paths;
    bool ok = job_paths(claims->job, input, frame, &paths, error);
    for (OutputKind kind = 0; ok && kind < OUTPUT_COUNT; kind++) {
        const char *path = paths.of[kind];
        ok = !path || strcmp(path, "-") == 0 || claim_file(claims, input, path, error);
    }
    paths_free(&paths);
    return ok;
}

static bool claim_frames(Claims *claims, const Input *input, Frames frames, long most,
                         Error *error) {
    bool ok = true;
    for (long i = 0; ok && (i == 0 || (i < frames.count && i < most)); i++) {
        ok = claim_frame(claims, input, frames_at(frames, i), error);
    }
    return ok;
}

// With {name}{frame}, frame 10000 of "a" and frame 0 of "a1" are one file.
static bool check_name_stands_apart(const RenderJob *job, const Input *input, Error *error) {
    const char *pattern = job->output ? job->output : "";
    if (output_name_runs_into_number(pattern, input->name)) {
        return FAIL(error, STATUS_INPUT,
                    "-o %s: the name of %s runs into the frame number, so two inputs might write "
                    "one file; put _ between them",
                    pattern, input->path);
    }
    return true;
}

bool clash_check_job(const RenderJob *job, Error *error) {
    const Inputs *inputs = job->inputs;
    const Frames frames = job_outputs(job, frames_foreseen(&job->frames));
    const long most = inputs->count > 1 ? MOST_FRAMES_CHECKED / (long)inputs->count + 1 : 1;
    const bool partly = inputs->count > 1 && (frames.count == 0 || frames.count > most);
    Claims claims = {job};
    bool ok = add_source(&claims, job->list, error);
    for (size_t i = 0; ok && i < inputs->count; i++) {
        ok = add_source(&claims, inputs->items[i].path, error);
    }
    for (size_t i = 0; ok && i < inputs->count; i++) {
        const Input *input = &inputs->items[i];
        ok = input->problem || (claim_frames(&claims, input, frames, most, error) &&
                                (!partly || check_name_stands_apart(job, input, error)));
    }
    claims_destroy(&claims);
    return ok;
}

// However long a sequence is, the frames that could be named like a file are those in its name.
static bool claim_frames_in(Claims *claims, const Input *input, Frames frames, const char *path,
                            Error *error) {
    bool ok = true;
    for (; ok && *path; path++) {
        long frame = 0;
        for (int i = 0; ok && i < FRAME_DIGITS && isdigit((unsigned char)path[i]); i++) {
            frame = frame * 10 + (path[i] - '0');
            const long position = (frame - frames.first) / frames.step;
            ok = position < 0 || position >= frames.count || frames_at(frames, position) != frame ||
                 claim_frame(claims, input, frame, error);
        }
    }
    return ok;
}

bool clash_check_scene(const RenderJob *job, const Input *input, Frames frames, const Scene *scene,
                       Error *error) {
    const EnvironmentSpec *environment = scene->spec.environment;
    Claims claims = {job};
    bool ok = add_source(&claims, input->path, error) &&
              add_source(&claims, scene->spec.camera.poses, error) &&
              add_source(&claims, environment ? environment->map : NULL, error);
    for (size_t i = 0; ok && i < scene->textures.count; i++) {
        ok = add_source(&claims, scene->textures.items[i]->request.path, error);
    }
    for (size_t i = 0; ok && i < scene->nodes.count; i++) {
        const Node *node = &scene->nodes.items[i];
        ok = node->is_repeat || add_source(&claims, node->spec->model, error);
    }
    frames = job_outputs(job, frames);
    ok = ok && claim_frames(&claims, input, frames, MOST_FRAMES_CHECKED / 10, error);
    for (size_t i = 0; ok && frames.count > 1 && i < claims.sources.count; i++) {
        ok = claim_frames_in(&claims, input, frames, claims.sources.items[i], error);
    }
    claims_destroy(&claims);
    return ok;
}
