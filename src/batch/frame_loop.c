#include "batch/frame_loop.h"

#include "batch/output/id_names.h"
#include "batch/output/video.h"
#include "batch/output/writer.h"
#include "frame/empty.h"

typedef struct {
    const RenderJob *job;
    const Input *input;
    Frames frames;
    Studio *studio;
    LoadedScene *loaded;
    const EventSink *sink;

    Writer writer;
    Buffer names;
    char *video_path; // NULL for pictures
    Ffmpeg video;
    bool video_started;
    bool remarked;
} FrameLoop;

static void mention_frame(long frame, Error *error) {
    if (frame != NO_FRAME) {
        error_append(error, " (frame %ld)", frame);
    }
}

static void remark_once(FrameLoop *loop, long frame) {
    const char *remark = loop->remarked ? NULL : frame_empty_reason(&loop->loaded->frame);
    if (remark) {
        Error note;
        error_set(&note, STATUS_OK, "%s: %s", loop->loaded->scene->source.name, remark);
        mention_frame(frame, &note);
        event_send(loop->sink, (WorkerEvent){EVENT_WARNING_ONCE, .text = note.message});
        loop->remarked = true;
    }
}

static bool address_to_video(FrameLoop *loop, FrameOutput *output, Error *error) {
    output->video = &loop->video;
    if (!loop->video_started) {
        const Frame *frame = &loop->loaded->frame;
        const VideoShape shape = {.width = frame->image.size[0],
                                  .height = frame->image.size[1],
                                  .alpha = frame_is_transparent(frame),
                                  .fps = loop->loaded->scene->spec.animation.fps,
                                  .step = loop->frames.step,
                                  .count = loop->frames.count};
        loop->video_started = video_start(&loop->video, loop->video_path, &shape, error);
    }
    return loop->video_started;
}

static bool address_to_files(const FrameLoop *loop, FrameOutput *output, Error *error) {
    const RenderJob *job = loop->job;
    const Frame *frame = &loop->loaded->frame;
    output->alpha = frame_is_transparent(frame);
    output->deep = frame->image.bits == 16;
    output->normal_space = normal_space_names[frame->image.normal_space];
    output->quality = (int)job->quality;
    output->resume = job->resume;
    output->names = &loop->names;
    output->fingerprint = fingerprint_make(frame, renderer_context(loop->studio->renderer));
    if (!job_paths(job, loop->input, output->frame, &output->paths, error)) {
        return false;
    }
    frame_output_find_current(output);
    return true;
}

static bool draw(FrameLoop *loop, const FrameOutput *output, Error *error) {
    const OutputSet due = frame_output_pending(output);
    const bool color = outputs_have(due, OUTPUT_COLOR);
    const bool data = outputs_have(due, OUTPUT_DEPTH) || outputs_have(due, OUTPUT_NORMAL) ||
                      outputs_have(due, OUTPUT_ID);
    FrameImages *images = &loop->writer.images;
    if ((color && !studio_draw_built(loop->studio, loop->loaded, &images->color, error)) ||
        (data && !studio_draw_data(loop->studio, loop->loaded, &images->data, error))) {
        mention_frame(output->frame, error);
        return false;
    }
    if (color || data) {
        remark_once(loop, output->frame);
    }
    return true;
}

static bool make_frame(FrameLoop *loop, long frame, Error *error) {
    LoadedScene *loaded = loop->loaded;
    const Moment moment = frames_moment(&loop->job->frames, loaded->scene, frame);
    if (!frame_build(&loaded->frame, &loaded->camera, moment, error)) {
        mention_frame(frame, error);
        return false;
    }
    FrameOutput output = {.frame = frame};
    if (!(loop->video_path ? address_to_video(loop, &output, error)
                           : address_to_files(loop, &output, error)) ||
        !draw(loop, &output, error)) {
        paths_free(&output.paths);
        return false;
    }
    return writer_send(&loop->writer, &output, error);
}

bool frame_loop_run(const RenderJob *job, const Input *input, Frames frames, Studio *studio,
                    LoadedScene *loaded, const EventSink *sink, long *failed_frame, Error *error) {
    FrameLoop loop = {job, input, frames, studio, loaded, sink, .writer = {.sink = sink}};
    if (job_makes_videos(job)) {
        loop.video_path = output_name_from(job->output, input->name, NO_FRAME, error);
        if (!loop.video_path) {
            return false;
        }
    }
    if (outputs_have(job->outputs, OUTPUT_NAMES)) {
        id_names_write(loaded->scene, &loop.names);
    }
    bool ok = !loop.names.failed || FAIL_MEMORY(error);
    for (long i = 0; ok && i < frames.count; i++) {
        ok = make_frame(&loop, frames_at(frames, i), error);
    }
    // If both fail, the writer's is the earlier frame's error, and replaces the other.
    ok = writer_finish(&loop.writer, error) && ok;
    if (loop.writer.written < frames.count) {
        *failed_frame = frames_at(frames, loop.writer.written);
    }
    if (loop.video_started && ok) {
        ok = ffmpeg_finish(&loop.video, error);
    } else if (loop.video_started) {
        ffmpeg_abandon(&loop.video);
    }
    if (loop.video_started && ok) {
        event_send(sink, (WorkerEvent){EVENT_FILE, .number = NO_FRAME, .text = loop.video_path});
    }
    free(loop.video_path);
    buffer_free(&loop.names);
    return ok;
}
