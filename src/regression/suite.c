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
    const char *file; // the scene at hand, relative to the folder
    const char *path;
} Finder;

static bool matches(const char *filter, const char *name) {
    return fnmatch(filter, name, 0) == 0 || fnmatch(filter, path_name(name), 0) == 0;
}

static bool add_case(const Finder *finder, const char *variant, long frame) {
    const char *filter = finder->request->filter;
    Buffer name = {0};
    buffer_append(&name, finder->file, (size_t)(path_extension(finder->file) - finder->file));
    bool chosen = !filter || matches(filter, finder->file) || matches(filter, buffer_text(&name));
    if (variant) {
        buffer_printf(&name, ".%s", variant);
        chosen = chosen || matches(filter, buffer_text(&name));
    }
    if (frame != NO_FRAME) {
        buffer_printf(&name, "_%04ld", frame);
        chosen = chosen || matches(filter, buffer_text(&name));
    }
    const Case item = {buffer_take(&name), finder->suite->setups.count - 1, frame, chosen};
    if (!item.name || !ARRAY_PUSH(&finder->suite->cases, item)) {
        free(item.name);
        return false;
    }
    return true;
}

static Setup *add_setup(const Finder *finder) {
    Suite *suite = finder->suite;
    if (!ARRAY_PUSH(&suite->setups, (Setup){0})) {
        return NULL;
    }
    Setup *setup = &suite->setups.items[suite->setups.count - 1];
    setup->path = strdup(finder->path);
    return setup->path ? setup : NULL;
}

// `variant` is NULL for the scene as it stands.
static bool add_variant(const Finder *finder, const TestSpec *test, const VariantSpec *variant) {
    Setup *setup = add_setup(finder);
    bool ok = setup && (!GIVEN(test, size) || strings_add(&setup->overrides, "image.size=[%d,%d]",
                                                          test->size[0], test->size[1]));
    for (size_t i = 0; ok && variant && i < variant->set.count; i++) {
        ok = strings_add(&setup->overrides, "%s", variant->set.items[i]);
    }
    for (size_t i = 0; ok && i < finder->request->overrides->count; i++) {
        ok = strings_add(&setup->overrides, "%s", finder->request->overrides->items[i]);
    }
    const char *name = variant ? variant->record.name : NULL;
    const Integers *frames = variant && GIVEN(variant, frames) ? &variant->frames : &test->frames;
    for (size_t i = 0; ok && i < frames->count; i++) {
        ok = add_case(finder, name, frames->items[i]);
    }
    return ok && (frames->count > 0 || add_case(finder, name, NO_FRAME));
}

static bool add_scene(const Finder *finder) {
    Error error;
    Scene *scene = scene_read(&(SceneRequest){.path = finder->path}, &error);
    if (!scene) {
        Setup *setup = add_setup(finder);
        if (!setup || !add_case(finder, NULL, NO_FRAME)) {
            return false;
        }
        // Nobody can tell what its variants are called, so any filter might have meant one.
        Case *item = &finder->suite->cases.items[finder->suite->cases.count - 1];
        item->chosen =
            item->chosen || strncmp(finder->request->filter, item->name, strlen(item->name)) == 0;
        setup->problem = strdup(error.message);
        return setup->problem != NULL;
    }
    const TestSpec *test = &scene->spec.test;
    bool ok = test->skip || add_variant(finder, test, NULL);
    for (size_t i = 0; ok && !test->skip && i < test->variants.count; i++) {
        ok = add_variant(finder, test, &test->variants.items[i]);
    }
    scene_destroy(scene);
    return ok;
}

static bool check_names(const Suite *suite, Error *error) {
    HashMap names = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < suite->cases.count; i++) {
        const Case *item = &suite->cases.items[i];
        size_t other = 0;
        if (hash_map_find(&names, hash_text(0, item->name), &other)) {
            ok = FAIL(error, STATUS_INPUT, "%s and %s both have the golden %s.png; rename one",
                      suite->setups.items[other].path, suite->setups.items[item->setup].path,
                      item->name);
        } else {
            ok = hash_map_add(&names, hash_text(0, item->name), item->setup) || FAIL_MEMORY(error);
        }
    }
    hash_map_free(&names);
    return ok;
}

bool suite_find(Suite *suite, const SuiteRequest *request, Error *error) {
    if (path_has_extension(request->scenes, ".json") && !confine_is_folder(request->scenes)) {
        const Finder finder = {suite, request, path_name(request->scenes), request->scenes};
        return (add_scene(&finder) || FAIL_MEMORY(error)) && check_names(suite, error);
    }
    Strings files = {0};
    bool ok = folder_list_inputs(request->scenes, input_is_scene, request->except, &files, error);
    for (size_t i = 0; ok && i < files.count; i++) {
        char *path = path_join(request->scenes, files.items[i]);
        ok = (path && add_scene(&(Finder){suite, request, files.items[i], path})) ||
             FAIL_MEMORY(error);
        free(path);
    }
    strings_free(&files);
    return ok && check_names(suite, error);
}

bool suite_may_own(const Suite *suite, const char *golden) {
    for (size_t i = 0; i < suite->cases.count; i++) {
        const Case *item = &suite->cases.items[i];
        const size_t length = strlen(item->name);
        if (strncmp(golden, item->name, length) == 0 &&
            (strcmp(golden + length, ".png") == 0 ||
             (suite->setups.items[item->setup].problem && strchr("._", golden[length])))) {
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
