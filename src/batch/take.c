#include "batch/take.h"

#include "batch/id_names.h"
#include "batch/video.h"
#include "batch/writer.h"

typedef struct {
    const RenderJob *job;
    const Input *input;
    Frames frames;
    Studio *studio;
    Shoot *shoot;
    const Courier *courier;

    Writer writer;
    Buffer names;
    char *video_path; // NULL for pictures
    Ffmpeg video;
    bool video_started;
    bool remarked;
} Take;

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
        courier_tell(take->courier, (News){NEWS_REMARK, .text = note.message});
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

static bool address_to_files(const Take *take, Delivery *delivery, Error *error) {
    const RenderJob *job = take->job;
    const Frame *frame = &take->shoot->frame;
    delivery->alpha = frame_is_transparent(frame);
    delivery->deep = frame->image.bits == 16;
    delivery->normal_space = normal_space_names[frame->image.normal_space];
    delivery->quality = (int)job->quality;
    delivery->resume = job->resume;
    delivery->names = &take->names;
    delivery->stamp = stamp_make(frame, renderer_context(take->studio->renderer));
    if (!job_paths(job, take->input, delivery->frame, &delivery->paths, error)) {
        return false;
    }
    delivery_find_current(delivery);
    return true;
}

static bool draw(Take *take, const Delivery *delivery, Error *error) {
    const Layers due = delivery_due(delivery);
    const bool color = layers_have(due, LAYER_COLOR);
    const bool data = layers_have(due, LAYER_DEPTH) || layers_have(due, LAYER_NORMAL) ||
                      layers_have(due, LAYER_ID);
    Canvas *canvas = &take->writer.canvas;
    if ((color && !studio_draw_built(take->studio, take->shoot, &canvas->color, error)) ||
        (data && !studio_draw_data(take->studio, take->shoot, &canvas->data, error))) {
        mention_frame(delivery->frame, error);
        return false;
    }
    if (color || data) {
        remark_once(take, delivery->frame);
    }
    return true;
}

static bool make_frame(Take *take, long frame, Error *error) {
    Shoot *shoot = take->shoot;
    const Moment moment = frames_moment(&take->job->frames, shoot->scene, frame);
    if (!frame_build(&shoot->frame, &shoot->stage, moment, error)) {
        mention_frame(frame, error);
        return false;
    }
    Delivery delivery = {.frame = frame};
    if (!(take->video_path ? address_to_video(take, &delivery, error)
                           : address_to_files(take, &delivery, error)) ||
        !draw(take, &delivery, error)) {
        paths_free(&delivery.paths);
        return false;
    }
    return writer_send(&take->writer, &delivery, error);
}

bool take_run(const RenderJob *job, const Input *input, Frames frames, Studio *studio, Shoot *shoot,
              const Courier *courier, long *failed_frame, Error *error) {
    Take take = {job, input, frames, studio, shoot, courier, .writer = {.courier = courier}};
    if (job_makes_videos(job)) {
        take.video_path = output_name_from(job->output, input->name, NO_FRAME, error);
        if (!take.video_path) {
            return false;
        }
    }
    if (layers_have(job->layers, LAYER_NAMES)) {
        id_names_write(shoot->scene, &take.names);
    }
    bool ok = !take.names.failed || FAIL_MEMORY(error);
    for (long i = 0; ok && i < frames.count; i++) {
        ok = make_frame(&take, frames_at(frames, i), error);
    }
    // If both fail, the writer's is the earlier frame's error, and replaces the other.
    ok = writer_finish(&take.writer, error) && ok;
    if (take.writer.written < frames.count) {
        *failed_frame = frames_at(frames, take.writer.written);
    }
    if (take.video_started && ok) {
        ok = ffmpeg_finish(&take.video, error);
    } else if (take.video_started) {
        ffmpeg_abandon(&take.video);
    }
    if (take.video_started && ok) {
        courier_tell(courier, (News){NEWS_FILE, .number = NO_FRAME, .text = take.video_path});
    }
    free(take.video_path);
    buffer_free(&take.names);
    return ok;
}
