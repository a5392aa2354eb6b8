#include "regression/golden.h"

#include "base/files/file.h"
#include "base/files/folder.h"
#include "base/files/path.h"
#include "batch/plan/output_name.h"
#include "batch/studio.h"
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
    Studio studio;
    LoadedScene loaded;
    Image actual;
    Regions regions;
} Run;

static bool write_golden(Run *run, const char *name, const char *path, const char *reason,
                         Error *error) {
    const Context *context = renderer_context(run->studio.renderer);
    const PngText texts[] = {{renderer_key, context->renderer}, {driver_key, context->version}};
    const PngOptions options = {.alpha = frame_is_transparent(&run->loaded.frame),
                                .small = true,
                                .texts = texts,
                                .text_count = COUNT_OF(texts)};
    if (!png_save(&run->actual, &options, path, error)) {
        return false;
    }
    tally_add(run->tally, &(Result){name, reason, OUTCOME_UPDATED});
    return true;
}

static void mention_other_driver(const Run *run, const Buffer *golden, Verdict *verdict) {
    const Context *context = renderer_context(run->studio.renderer);
    char renderer[sizeof context->renderer];
    char driver[sizeof context->version];
    if (png_read_text(golden->data, golden->size, renderer_key, renderer, sizeof renderer) &&
        png_read_text(golden->data, golden->size, driver_key, driver, sizeof driver) &&
        (strcmp(renderer, context->renderer) != 0 || strcmp(driver, context->version) != 0)) {
        buffer_printf(
            &verdict->message,
            "\nthe golden was made by another renderer: %s, %s\nthis run uses %s, %s; if that "
            "is the only cause, use --preset cross-driver or --update",
            renderer, driver, context->renderer, context->version);
        verdict->result.message = buffer_text(&verdict->message);
    }
}

static bool compare_with_golden(Run *run, const char *name, const char *path, const Buffer *bytes,
                                const Image *golden, Error *error) {
    Tolerance tolerance;
    Verdict verdict = {0};
    // Goldens have 8 bits, whatever the scene asks for.
    const Image actual = {run->actual.width, run->actual.height, run->actual.pixels};
    bool ok = tolerance_options_resolve(run->job->limits, &run->loaded.scene->spec.test,
                                        &run->regions, &tolerance, error) &&
              verdict_create(&verdict, name, golden, &actual, &tolerance,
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

static bool judge(Run *run, const char *name, const char *path, Error *error) {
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

static bool run_case(Run *run, const Case *item, Error *error) {
    const double time =
        item->frame == NO_FRAME ? 0 : scene_frame_time(run->loaded.scene, item->frame);
    Buffer path = {0};
    buffer_printf(&path, "%s.png", item->name);
    char *golden = path.failed ? NULL : path_join(run->job->golden, path.data);
    const bool ok = (golden || FAIL_MEMORY(error)) &&
                    studio_draw(&run->studio, &run->loaded, moment_at(time), &run->actual, error) &&
                    judge(run, item->name, golden, error);
    free(golden);
    buffer_free(&path);
    return ok;
}

static bool open_setup(Run *run, const Setup *setup, Error *error) {
    loaded_scene_close(&run->loaded);
    if (setup->problem) {
        return FAIL(error, STATUS_INPUT, "%s", setup->problem);
    }
    const SceneRequest request = {setup->path, &setup->overrides, .strict = true};
    if (!studio_open_shoot(&run->studio, &run->loaded, &request, error)) {
        return false;
    }
    loaded_scene_tell_warnings(&run->loaded, run->tally->observer);
    return true;
}

static void run_cases(const GoldenJob *job, const Suite *suite, Tally *tally) {
    Run run = {.job = job, .tally = tally, .studio = {.device = job->device}};
    size_t open = SIZE_MAX;
    long chosen = 0;
    bool usable = false;
    Error error;
    for (size_t i = 0; i < suite->cases.count && !run.studio.unusable; i++) {
        const Case *item = &suite->cases.items[i];
        if (!item->chosen ||
            (job->shard.count && chosen++ % job->shard.count != job->shard.index)) {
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
    loaded_scene_close(&run.loaded);
    image_destroy(&run.actual);
    free(run.regions.items);
    studio_destroy(&run.studio);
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
    bool ok = folder_list(job->golden, is_png, job->suite.except, &files, error);
    for (size_t i = 0; ok && i < files.count; i++) {
        if (!suite_may_own(suite, files.items[i])) {
            tally->observer->stale(tally->observer->context, files.items[i]);
            ok = !tally->report || report_add_stale(tally->report, files.items[i], error);
        }
    }
    strings_free(&files);
    return ok;
}

static bool check_any_chosen(const GoldenJob *job, const Suite *suite, Error *error) {
    for (size_t i = 0; i < suite->cases.count; i++) {
        if (suite->cases.items[i].chosen) {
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
