#include "regression/golden.h"

#include "base/files/file.h"
#include "base/files/folder.h"
#include "base/files/path.h"
#include "batch/output/frame_images.h"
#include "batch/plan/output_name.h"
#include "batch/session.h"
#include "image/png_text.h"
#include "image/png_write.h"
#include "regression/verdict.h"

#include <string.h>

// The tEXt keys under which a golden records GL's renderer and version strings.
static const char renderer_key[] = "gnomon:renderer";
static const char driver_key[] = "gnomon:driver";

typedef struct {
    const GoldenJob *job;
    Tally *tally;
    Session session;
    FrameImages images;
    Image actual; // Borrows the colour buffer of `images`.
    bool transparent;
    Regions regions;
} Run;

static bool write_golden(Run *run, const char *name, const char *path, const char *reason,
                         Error *error) {
    const gnomon_renderer_info device = gnomon_renderer_get_info(run->session.renderer);
    const PngText texts[] = {{renderer_key, device.name}, {driver_key, device.version}};
    const PngOptions options = {
        .alpha = run->transparent, .small = true, .texts = texts, .text_count = COUNT_OF(texts)};
    if (!png_save(&run->actual, &options, path, error)) {
        return false;
    }
    tally_add(run->tally, &(Result){name, reason, OUTCOME_UPDATED});
    return true;
}

// Whether the cross-driver preset would allow anything that these limits do not.
static bool is_stricter_than_cross_driver(const Tolerance *limits) {
    const Tolerance preset = tolerance_preset(PRESET_CROSS_DRIVER);
    return limits->pixel_delta < preset.pixel_delta || limits->pixel_share < preset.pixel_share ||
           limits->window_pixels < preset.window_pixels || limits->mean_shift < preset.mean_shift;
}

static void mention_other_driver(const Run *run, const Buffer *golden, Verdict *verdict) {
    const gnomon_renderer_info device = gnomon_renderer_get_info(run->session.renderer);
    char renderer[256];
    char driver[256];
    if (png_read_text(golden->data, golden->size, renderer_key, renderer, sizeof renderer) &&
        png_read_text(golden->data, golden->size, driver_key, driver, sizeof driver) &&
        (strcmp(renderer, device.name) != 0 || strcmp(driver, device.version) != 0)) {
        const TestSpec *test = &api_scene_data(run->session.scene)->spec.test;
        const bool preset_may_help =
            tolerance_options_preset(run->job->limits, test) != PRESET_CROSS_DRIVER &&
            is_stricter_than_cross_driver(verdict->result.tolerance);
        buffer_printf(
            &verdict->message,
            "\nthe golden was made by another renderer: %s, %s\nthis run uses %s, %s; if that "
            "is the only cause, use %s--update",
            renderer, driver, device.name, device.version,
            preset_may_help ? "--preset cross-driver or " : "");
        verdict->result.message = buffer_text(&verdict->message);
    }
}

static bool compare_with_golden(Run *run, const char *name, const char *path, const Buffer *bytes,
                                const Image *golden, Error *error) {
    Tolerance tolerance;
    Verdict verdict = {0};
    bool ok =
        tolerance_options_resolve(run->job->limits, &api_scene_data(run->session.scene)->spec.test,
                                  &run->regions, &tolerance, error) &&
        verdict_create(&verdict, name, golden, &run->actual, &tolerance,
                       run->job->update ? DETAIL_NONE : DETAIL_FAILURES, error);
    if (ok && verdict.comparison.broken && run->job->update) {
        ok = write_golden(run, name, path, verdict.result.message, error);
    } else if (ok) {
        if (verdict.comparison.broken) {
            mention_other_driver(run, bytes, &verdict);
        }
        tally_add(run->tally, &verdict.result);
    }
    verdict_destroy(&verdict);
    return ok;
}

static bool check_golden(Run *run, const char *name, const char *path, Error *error) {
    Buffer bytes = {0};
    Image golden = {0};
    Error cause;
    bool ok = true;
    if ((file_exists(path) || FAIL(&cause, STATUS_DIFFERENT, "there is no golden %s", path)) &&
        file_read(path, &bytes, &cause) &&
        image_decode(&golden, bytes.data, bytes.size, path, &cause)) {
        ok = compare_with_golden(run, name, path, &bytes, &golden, error);
    } else if (run->job->update) {
        ok = write_golden(run, name, path, "new", error);
    } else {
        static const char pointer[] = "version https://git-lfs";
        error_append(&cause, strncmp(buffer_text(&bytes), pointer, strlen(pointer)) == 0
                                 ? "; it is a Git LFS pointer, so run `git lfs pull`"
                                 : "; --update makes it");
        tally_add(run->tally,
                  &(Result){name, cause.message, OUTCOME_MISSING, .actual = &run->actual});
    }
    image_destroy(&golden);
    buffer_free(&bytes);
    return ok;
}

// Goldens have 8 bits, whatever the scene asks for.
static bool render(Run *run, gnomon_moment moment, Error *error) {
    gnomon_frame_info info;
    if (!gnomon_scene_get_frame_info(run->session.scene, moment, &info, error) ||
        !frame_images_render(&run->images, run->session.renderer, run->session.scene, moment,
                             1U << GNOMON_OUTPUT_COLOR, error)) {
        return false;
    }
    run->transparent = info.transparent;
    run->actual = frame_images_view(&run->images, GNOMON_OUTPUT_COLOR);
    return true;
}

static bool run_case(Run *run, const TestCase *item, Error *error) {
    const double time = item->frame == NO_FRAME
                            ? 0
                            : scene_frame_time(api_scene_data(run->session.scene), item->frame);
    Buffer path = {0};
    buffer_printf(&path, "%s.png", item->name);
    char *golden = path.failed ? NULL : path_join(run->job->golden, path.data);
    const bool ok = (golden || FAIL_MEMORY(error)) && render(run, moment_at(time), error) &&
                    check_golden(run, item->name, golden, error);
    free(golden);
    buffer_free(&path);
    return ok;
}

static bool open_setup(Run *run, const SceneSetup *setup, Error *error) {
    if (setup->problem) {
        return FAIL(error, STATUS_INPUT, "%s", setup->problem);
    }
    if (!session_load(&run->session, setup->path, &setup->overrides, true, error)) {
        return false;
    }
    const Strings *warnings = &api_scene_data(run->session.scene)->warnings.lines;
    for (size_t i = 0; i < warnings->count; i++) {
        run->tally->observer->warning(run->tally->observer->context, warnings->items[i]);
    }
    return true;
}

static void run_cases(const GoldenJob *job, const Suite *suite, Tally *tally) {
    Run run = {.job = job, .tally = tally, .session = {.device = job->device.text}};
    size_t open = SIZE_MAX;
    long selected = 0;
    bool usable = false;
    Error error;
    for (size_t i = 0; i < suite->cases.count && !run.session.unusable; i++) {
        const TestCase *item = &suite->cases.items[i];
        if (!item->selected ||
            (job->shard.count && selected++ % job->shard.count != job->shard.index)) {
            continue;
        }
        if (item->setup != open) {
            open = item->setup;
            usable = open_setup(&run, &suite->setups.items[open], &error);
        }
        if (!usable || !run_case(&run, item, &error)) {
            tally_add_error(tally, item->name, &error);
        }
    }
    frame_images_destroy(&run.images);
    free(run.regions.items);
    session_destroy(&run.session);
}

static bool is_png(const char *name) {
    return path_has_extension(name, ".png");
}

static bool list_stale(const GoldenJob *job, const Suite *suite, Tally *tally, Error *error) {
    // With one scene given, the other goldens belong to scenes that were not asked for.
    if (!file_is_folder(job->golden) || !file_is_folder(job->suite.scenes)) {
        return true;
    }
    Strings files = {0};
    bool ok = folder_list(job->golden, is_png, job->suite.skipped_folder, &files, error);
    for (size_t i = 0; ok && i < files.count; i++) {
        if (!suite_may_have_golden(suite, files.items[i])) {
            tally->observer->stale(tally->observer->context, files.items[i]);
            ok = !tally->report || report_add_stale(tally->report, files.items[i], error);
        }
    }
    strings_free(&files);
    return ok;
}

static bool check_any_chosen(const GoldenJob *job, const Suite *suite, Error *error) {
    for (size_t i = 0; i < suite->cases.count; i++) {
        if (suite->cases.items[i].selected) {
            return true;
        }
    }
    if (suite->cases.count == 0) {
        return FAIL(error, STATUS_INPUT, "%s: no scenes (.json) to test", job->suite.scenes);
    }
    return FAIL(error, STATUS_INPUT,
                "--filter %s: no scenes match; the cases have names like \"%s\"", job->suite.filter,
                suite->cases.items[0].name);
}

void golden_run(const GoldenJob *job, Tally *tally) {
    Suite suite = {0};
    Error error;
    bool ok = suite_find(&suite, &job->suite, &error) && check_any_chosen(job, &suite, &error);
    if (ok) {
        run_cases(job, &suite, tally);
        ok = job->shard.index > 0 || list_stale(job, &suite, tally, &error);
    }
    if (!ok) {
        tally_fail(tally, &error);
    }
    suite_destroy(&suite);
}
