#include "batch/take.h"

#include "batch/video.h"
#include "batch/writer.h"

typedef struct {
    const RenderJob *job;
    const char *input;
    Frames frames;
    Studio *studio;
    Shoot *shoot;
    const Observer *observer;

    Writer writer;
    char *video_path; // NULL for PNGs
    Ffmpeg video;
    bool video_started;
    long kept;
    bool remarked;
} Take;

static void tell_progress(const Take *take, Phase phase) {
    if (take->frames.first != NO_FRAME && take->observer->progress) {
        const Progress progress = {.name = take->shoot->scene->source.name,
                                   .phase = phase,
                                   .done = take->writer.written + take->kept,
                                   .kept = take->kept,
                                   .total = take->frames.count};
        take->observer->progress(take->observer->context, &progress);
    }
}

static void mention_frame(long frame, Error *error) {
    if (frame != NO_FRAME) {
        error_append(error, " (frame %ld)", frame);
    }
}

static void remark_once(Take *take, long frame) {
    const char *remark = take->remarked ? NULL : frame_remark(&take->shoot->frame);
    if (remark) {
        Error note;
        error_set(&note, STATUS_OK, "%s: %s", take->shoot->scene->source.name, remark);
        mention_frame(frame, &note);
        take->observer->warning(take->observer->context, note.message);
        take->remarked = true;
    }
}

static bool address_to_video(Take *take, Delivery *delivery, Error *error) {
    delivery->video = &take->video;
    if (!take->video_started) {
        const Frame *frame = &take->shoot->frame;
        const VideoShape shape = {.width = frame->image.size[0],
                                  .height = frame->image.size[1],
                                  .alpha = frame_is_transparent(frame),
                                  .fps = take->shoot->scene->spec.animation.fps,
                                  .step = take->frames.step,
                                  .count = take->frames.count};
        take->video_started = video_start(&take->video, take->video_path, &shape, error);
    }
    return take->video_started;
}

static bool address_to_png(const Take *take, long frame, Delivery *delivery, Error *error) {
    delivery->alpha = frame_is_transparent(&take->shoot->frame);
    delivery->stamp = stamp_make(&take->shoot->frame, renderer_context(take->studio->renderer));
    delivery->path = output_name(take->job->output, take->input, frame, error);
    return delivery->path != NULL;
}

static bool make_frame(Take *take, long frame, Error *error) {
    Shoot *shoot = take->shoot;
    const Moment moment = frames_moment(&take->job->frames, shoot->scene, frame);
    if (!frame_build(&shoot->frame, &shoot->stage, moment, error)) {
        mention_frame(frame, error);
        return false;
    }
    Delivery delivery = {0};
    if (!(take->video_path ? address_to_video(take, &delivery, error)
                           : address_to_png(take, frame, &delivery, error))) {
        return false;
    }
    if (take->job->resume && stamp_is_on(&delivery.stamp, delivery.path)) {
        take->kept++;
        free(delivery.path);
        return true;
    }
    if (!studio_draw_built(take->studio, shoot, &take->writer.canvas, error)) {
        mention_frame(frame, error);
        free(delivery.path);
        return false;
    }
    remark_once(take, frame);
    return writer_send(&take->writer, &delivery, error);
}

bool take_run(const RenderJob *job, const char *input, Frames frames, Studio *studio, Shoot *shoot,
              const Observer *observer, Error *error) {
    Take take = {job, input, frames, studio, shoot, observer};
    if (job_makes_videos(job)) {
        take.video_path = output_name(job->output, input, NO_FRAME, error);
        if (!take.video_path) {
            return false;
        }
    }
    tell_progress(&take, PHASE_STARTED);
    bool ok = true;
    for (long i = 0; ok && i < frames.count; i++) {
        ok = make_frame(&take, frames_at(frames, i), error);
        tell_progress(&take, PHASE_RUNNING);
    }
    // If both fail, the writer's is the earlier frame's error, and replaces the other.
    ok = writer_finish(&take.writer, error) && ok;
    if (take.video_started && ok) {
        ok = ffmpeg_finish(&take.video, error);
    } else if (take.video_started) {
        ffmpeg_abandon(&take.video);
    }
    tell_progress(&take, ok ? PHASE_FINISHED : PHASE_FAILED);
    free(take.video_path);
    return ok;
}
