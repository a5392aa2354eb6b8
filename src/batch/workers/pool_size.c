#include "batch/workers/pool_size.h"

#include "base/files/confine.h"
#include "base/files/file.h"
#include "base/quota.h"
#include "base/threads.h"
#include "scene/build/load.h"
#include "scene/scene.h"

#include <string.h>
#include <sys/stat.h>

// For a sequence whose length only its models or poses tell.
enum { USUAL_FRAMES = 100 };

// docs/commands.md says how these figures are measured.
long worker_pool_size_for(const Workload *workload) {
    // A worker has to have this much to do, in pixels, to make up for starting GL.
    const double least_work = 4e6;
    const double frame_cost = 1e5; // likewise: what a frame costs whatever its size
    const double bytes_each = 150e6 + 100 * workload->pixels + 20 * workload->file_bytes;
    const double paying = fmin(workload->outputs / 2,
                               workload->outputs * (workload->pixels + frame_cost) / least_work);
    const double fitting = workload->memory / 2 / bytes_each;
    // One process nearly fills two CPUs. Any more that share an input each load it and draw its
    // shadows again, which only many frames repay.
    const double sharing = fmax(fmax(workload->cpus / 2, workload->inputs), workload->outputs / 16);
    return (long)fmax(1, fmin(fmin(workload->cpus, sharing), fmin(paying, fitting)));
}

static double size_of(const char *path) {
    struct stat status;
    return path && confine_stat(path, &status) ? (double)status.st_size : 0;
}

// A model that stands many times in a row is loaded once.
static double size_of_models(const ObjectSpec *objects, size_t count, const char **last) {
    double size = 0;
    for (const ObjectSpec *object = objects; count-- > 0; object++) {
        if (object->model && strcmp(object->model, *last) != 0) {
            size += size_of(object->model);
            *last = object->model;
        }
        size += size_of_models(object->children.items, object->children.count, last);
    }
    return size;
}

// The first input that can be read stands for all.
static void sample_scene(const RenderJob *job, Workload *workload) {
    Scene *scene = NULL;
    Error ignored; // it is told when that input's turn comes
    for (size_t i = 0; !scene && i < job->inputs->count; i++) {
        scene = scene_read(&(SceneRequest){job->inputs->items[i].path, job->overrides}, &ignored);
    }
    if (!scene) {
        return;
    }
    Frames frames;
    const long count =
        frames_resolve(&job->frames, scene, &frames, &ignored) ? frames.count : USUAL_FRAMES;
    const char *last = "";
    workload->outputs =
        (double)count * (double)job->inputs->count / fmax((double)job->shard.count, 1);
    workload->pixels = (double)scene->spec.image.size[0] * scene->spec.image.size[1];
    workload->file_bytes =
        size_of_models(scene->spec.objects.items, scene->spec.objects.count, &last);
    scene_destroy(scene);
}

long worker_pool_size(const RenderJob *job) {
    const Inputs *inputs = job->inputs;
    const long each = job_outputs(job, frames_foreseen(&job->frames)).count;
    const long most =
        frames_share((Frames){0, 1, (each ? each : MAX_FRAME) * (long)inputs->count}, job->shard, 0)
            .count;
    if (most < 2 || job->jobs == 1 || job_is_stream(job)) {
        return 1;
    }
    double largest = 0;
    for (const Input *input = inputs->items; input < inputs->items + inputs->count; input++) {
        // A pipe can be read only once.
        if (strcmp(input->path, "-") == 0 ||
            (!input->problem && file_exists(input->path) && !file_is_regular(input->path))) {
            return 1;
        }
        largest = fmax(largest, size_of(input->path));
    }
    long count = job->jobs;
    if (count == 0) {
        Workload workload = {.cpus = fmin((double)available_cpus(), (double)thread_count()),
                             .memory = quota_memory(""),
                             .inputs = (double)inputs->count};
        sample_scene(job, &workload);
        workload.file_bytes = fmax(workload.file_bytes, largest);
        count = worker_pool_size_for(&workload);
    }
    return count < most ? count : most;
}
