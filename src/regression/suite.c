#include "regression/suite.h"

#include "base/files/confine.h"
#include "base/files/file.h"
#include "base/files/folder.h"
#include "base/files/path.h"
#include "base/hash_map.h"
#include "batch/plan/inputs.h"
#include "batch/plan/output_name.h"
#include "scene/build/load.h"
#include "scene/scene.h"

#include <fnmatch.h>
#include <string.h>

typedef struct {
    Suite *suite;
    const SuiteRequest *request;
    const char *file; // The current scene's path, relative to the suite's folder.
    const char *path;
} SceneContext;

static bool matches(const char *filter, const char *name) {
    return fnmatch(filter, name, 0) == 0 || fnmatch(filter, path_name(name), 0) == 0;
}

static bool add_case(const SceneContext *context, const char *variant, long frame) {
    const char *filter = context->request->filter;
    Buffer name = {0};
    buffer_append(&name, context->file, (size_t)(path_extension(context->file) - context->file));
    bool selected =
        !filter || matches(filter, context->file) || matches(filter, buffer_text(&name));
    if (variant) {
        buffer_printf(&name, ".%s", variant);
        selected = selected || matches(filter, buffer_text(&name));
    }
    if (frame != NO_FRAME) {
        buffer_printf(&name, "_%04ld", frame);
        selected = selected || matches(filter, buffer_text(&name));
    }
    const TestCase test_case = {buffer_take(&name), context->suite->setups.count - 1, frame,
                                selected};
    if (!test_case.name || !ARRAY_PUSH(&context->suite->cases, test_case)) {
        free(test_case.name);
        return false;
    }
    return true;
}

static SceneSetup *add_setup(const SceneContext *context) {
    Suite *suite = context->suite;
    if (!ARRAY_PUSH(&suite->setups, (SceneSetup){0})) {
        return NULL;
    }
    SceneSetup *setup = &suite->setups.items[suite->setups.count - 1];
    setup->path = strdup(context->path);
    return setup->path ? setup : NULL;
}

// `variant` is NULL for the unmodified scene.
static bool add_variant(const SceneContext *context, const TestSpec *test,
                        const VariantSpec *variant) {
    SceneSetup *setup = add_setup(context);
    bool ok = setup && (!GIVEN(test, size) || strings_add(&setup->overrides, "image.size=[%d,%d]",
                                                          test->size[0], test->size[1]));
    for (size_t i = 0; ok && variant && i < variant->set.count; i++) {
        ok = strings_add(&setup->overrides, "%s", variant->set.items[i]);
    }
    for (size_t i = 0; ok && i < context->request->overrides->count; i++) {
        ok = strings_add(&setup->overrides, "%s", context->request->overrides->items[i]);
    }
    const char *name = variant ? variant->record.name : NULL;
    const Integers *frames = variant && GIVEN(variant, frames) ? &variant->frames : &test->frames;
    for (size_t i = 0; ok && i < frames->count; i++) {
        ok = add_case(context, name, frames->items[i]);
    }
    return ok && (frames->count > 0 || add_case(context, name, NO_FRAME));
}

static bool add_scene(const SceneContext *context) {
    Error error;
    Scene *scene = scene_read(&(SceneRequest){.path = context->path}, &error);
    if (!scene) {
        SceneSetup *setup = add_setup(context);
        if (!setup || !add_case(context, NULL, NO_FRAME)) {
            return false;
        }
        // The variants of an unreadable scene are unknown, so select the scene if the filter starts
        // with its name.
        TestCase *test_case = &context->suite->cases.items[context->suite->cases.count - 1];
        test_case->selected =
            test_case->selected ||
            strncmp(context->request->filter, test_case->name, strlen(test_case->name)) == 0;
        setup->problem = strdup(error.message);
        return setup->problem != NULL;
    }
    const TestSpec *test = &scene->spec.test;
    bool ok = test->skip || add_variant(context, test, NULL);
    for (size_t i = 0; ok && !test->skip && i < test->variants.count; i++) {
        ok = add_variant(context, test, &test->variants.items[i]);
    }
    scene_destroy(scene);
    return ok;
}

static bool check_unique_names(const Suite *suite, Error *error) {
    HashMap names = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < suite->cases.count; i++) {
        const TestCase *test_case = &suite->cases.items[i];
        size_t other = 0;
        if (hash_map_find(&names, hash_text(0, test_case->name), &other)) {
            ok = FAIL(error, STATUS_INPUT, "%s and %s both have the golden %s.png; rename one",
                      suite->setups.items[other].path, suite->setups.items[test_case->setup].path,
                      test_case->name);
        } else {
            ok = hash_map_add(&names, hash_text(0, test_case->name), test_case->setup) ||
                 FAIL_MEMORY(error);
        }
    }
    hash_map_free(&names);
    return ok;
}

bool suite_find(Suite *suite, const SuiteRequest *request, Error *error) {
    if (path_has_extension(request->scenes, ".json") && !confine_is_folder(request->scenes)) {
        const SceneContext context = {suite, request, path_name(request->scenes), request->scenes};
        return (add_scene(&context) || FAIL_MEMORY(error)) && check_unique_names(suite, error);
    }
    Strings files = {0};
    bool ok = folder_list_inputs(request->scenes, input_is_scene, request->skipped_folder, &files,
                                 error) &&
              inputs_drop_other_json(request->scenes, &files, request->not_scenes, error);
    for (size_t i = 0; ok && i < files.count; i++) {
        char *path = path_join(request->scenes, files.items[i]);
        ok = (path && add_scene(&(SceneContext){suite, request, files.items[i], path})) ||
             FAIL_MEMORY(error);
        free(path);
    }
    strings_free(&files);
    return ok && check_unique_names(suite, error);
}

bool suite_may_have_golden(const Suite *suite, const char *golden) {
    for (size_t i = 0; i < suite->cases.count; i++) {
        const TestCase *test_case = &suite->cases.items[i];
        const size_t length = strlen(test_case->name);
        if (strncmp(golden, test_case->name, length) == 0 &&
            (strcmp(golden + length, ".png") == 0 ||
             (suite->setups.items[test_case->setup].problem && strchr("._", golden[length])))) {
            return true;
        }
    }
    return false;
}

void suite_destroy(Suite *suite) {
    for (size_t i = 0; i < suite->setups.count; i++) {
        free(suite->setups.items[i].path);
        free(suite->setups.items[i].problem);
        strings_free(&suite->setups.items[i].overrides);
    }
    for (size_t i = 0; i < suite->cases.count; i++) {
        free(suite->cases.items[i].name);
    }
    free(suite->setups.items);
    free(suite->cases.items);
    *suite = (Suite){0};
}
