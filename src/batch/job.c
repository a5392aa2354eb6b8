#include "batch/job.h"

#include "base/hash_map.h"
#include "base/path.h"
#include "batch/video.h"

#include <string.h>

bool job_makes_videos(const RenderJob *job) {
    return job->output && video_is_named(job->output) && !file_is_folder(job->output);
}

static bool prepare_videos(RenderJob *job, Error *error) {
    if (output_is_numbered(job->output)) {
        return FAIL(error, STATUS_INPUT,
                    "-o %s: a video holds all the frames, so its name cannot have a frame number",
                    job->output);
    }
    if (job->resume || (job->shard.count && job->inputs->count == 1)) {
        return FAIL(error, STATUS_INPUT,
                    "%s: %s is encoded in one go, from its first frame to its last; render PNGs "
                    "with -o FOLDER/, and give those to ffmpeg",
                    job->resume ? "--resume" : "--shard", job->output);
    }
    if (!frames_are_sequence(&job->frames)) {
        job->frames.all = true;
        return !job->frames.has_time ||
               FAIL(error, STATUS_INPUT,
                    "--time is the moment of a still, and %s is a video; choose its frames with "
                    "--frames, or add --turntable to circle that moment",
                    job->output);
    }
    return true;
}

static bool check_name(const RenderJob *job, size_t index, const char *path, HashMap *taken,
                       Error *error) {
    if (strcmp(path, "-") == 0) {
        return !job->resume || FAIL(error, STATUS_INPUT,
                                    "--resume keeps files that are current, and -o - writes none");
    }
    if (job_makes_videos(job) ? !video_is_named(path)
                              : path_extension(path)[0] && !path_has_extension(path, ".png")) {
        return FAIL(error, STATUS_INPUT,
                    "-o %s: gnomon writes .png, .mp4, .webm and .gif files; end a folder's name "
                    "with /",
                    job->output);
    }
    size_t other = 0;
    if (hash_map_find(taken, hash_text(0, path), &other)) {
        return FAIL(error, STATUS_INPUT,
                    "%s and %s would both be written to %s; put {name} in -o, or render them apart",
                    job->inputs->items[other], job->inputs->items[index], path);
    }
    return hash_map_add(taken, hash_text(0, path), index) || FAIL_MEMORY(error);
}

static bool check_names(const RenderJob *job, Error *error) {
    const long first = frames_foreseen(&job->frames).first;
    HashMap taken = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < job->inputs->count; i++) {
        char *path = output_name(job->output, job->inputs->items[i], first, error);
        ok = path && check_name(job, i, path, &taken, error);
        free(path);
    }
    hash_map_free(&taken);
    return ok;
}

bool job_prepare(RenderJob *job, Error *error) {
    if (!frames_check(&job->frames, error)) {
        return false;
    }
    if (job_makes_videos(job)) {
        return prepare_videos(job, error) && check_names(job, error) &&
               ffmpeg_check(job->output, error);
    }
    return check_names(job, error) &&
           (job->inputs->count == 0 ||
            frames_check_names(frames_foreseen(&job->frames), "-o", job->output,
                               job->inputs->items[0], error));
}
