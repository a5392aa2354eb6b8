#include "scene/build/load.h"

#include "base/files/json_size.h"
#include "base/files/path.h"
#include "base/files/text.h"
#include "base/stats.h"
#include "import/import.h"
#include "scene/build/assemble.h"
#include "scene/build/link.h"
#include "scene/build/link_models.h"
#include "scene/schema/key_case.h"
#include "scene/schema/override.h"
#include "scene/schema/reader.h"
#include "scene/schema/value.h"

#include <string.h>

// {"objects": [{"name": "bunny", "model": "models/bunny.obj"}]}
static bool wrap_model(const char *path, json_object **root, Error *error) {
    char *name = path_stem(path);
    *root = json_tokener_parse("{\"objects\": [{\"name\": \"\", \"model\": \"\"}]}");
    json_object *object =
        *root ? json_object_array_get_idx(json_member(*root, "objects"), 0) : NULL;
    const bool ok = name && object && json_object_set_string(json_member(object, "name"), name) &&
                    json_object_set_string(json_member(object, "model"), path);
    free(name);
    return ok || FAIL_MEMORY(error);
}

static bool parse_input(Scene *scene, const char *path, json_object **root, Error *error) {
    Source *source = &scene->source;
    const bool standard = strcmp(path, "-") == 0;
    source->name = standard ? "standard input" : arena_copy_string(&scene->arena, path);
    source->anchor = "";
    if (!source->name) {
        return FAIL_MEMORY(error);
    }
    if (model_is_supported(path)) {
        return wrap_model(path, root, error);
    }
    // A name with no extension is a pipe, as from a shell's <(...).
    if (path_extension(path)[0] && !path_has_extension(path, ".json")) {
        error_set(error, STATUS_INPUT,
                  "%s: neither a scene (.json) nor a model format that gnomon reads:", path);
        model_list_formats(error);
        return false;
    }
    if (path_extension(path)[0] || strncmp(path, "/dev/", 5) != 0) {
        source->anchor = standard ? "" : source->name;
    }
    if ((!standard && !json_size_check(path, error)) ||
        !text_read_given(path, &source->text, error)) {
        return false;
    }
    text_blank_fence(source->text.data);
    return json_parse(source->text.data, source->name, root, error) &&
           json_check_encoding(source->text.data, source->name, error) &&
           key_case_normalize(*root, &scene_table, source, error);
}

// Before anything else, since a later format's keys would only be reported as unknown.
static bool check_version(const Source *source, json_object *root, Error *error) {
    if (!json_object_is_type(root, json_type_object)) {
        value_mismatch("a scene, {...}", root, error);
        source_blame(source, "", error);
        return false;
    }
    json_object *version = json_member(root, "version");
    if (json_is_number(version) && json_object_get_double(version) > SCENE_VERSION) {
        return FAIL_AT(source, "version", error,
                       "this gnomon reads scene version %d, not %s; install a newer one",
                       SCENE_VERSION, json_object_get_string(version));
    }
    return true;
}

static bool read_spec(Scene *scene, json_object *root, const Strings *overrides, Error *error) {
    if (!check_version(&scene->source, root, error)) {
        return false;
    }
    for (size_t i = 0; overrides && i < overrides->count; i++) {
        if (!override_apply(root, &scene_table, overrides->items[i], &scene->source, error) ||
            !key_case_normalize(root, &scene_table, &scene->source, error)) {
            return false;
        }
    }
    if (!models_offer_cameras(root)) {
        return FAIL_MEMORY(error);
    }
    Reader reader = {
        .source = &scene->source, .root = root, .arena = &scene->arena, .error = error};
    const bool ok = check_version(&scene->source, root, error) &&
                    reader_read(&reader, &scene_table, root, &scene->spec);
    const AnimationSpec *animation = &scene->spec.animation;
    scene->duration = ok && GIVEN(animation, duration) ? animation->duration : reader.last_key_time;
    reader_destroy(&reader);
    return ok;
}

Scene *scene_read(const SceneRequest *request, Error *error) {
    Scene *scene = calloc(1, sizeof *scene);
    json_object *root = NULL;
    const Stat outer = stats_enter(STAT_SCENE);
    const bool ok = (scene || FAIL_MEMORY(error)) &&
                    parse_input(scene, request->path, &root, error) &&
                    read_spec(scene, root, request->overrides, error);
    json_object_put(root);
    stats_leave(outer);
    if (!ok) {
        scene_destroy(scene);
        return NULL;
    }
    return scene;
}

static bool load_environment(Scene *scene, Error *error) {
    const EnvironmentSpec *spec = scene->spec.environment;
    const bool may_show = spec && (spec->visible || spec->record.tracks || !GIVEN(spec, visible));
    if (spec && !environment_load(&scene->environment, spec->map, may_show, error)) {
        record_blame(&spec->record, "map", error);
        return false;
    }
    return true;
}

Scene *scene_load(const SceneRequest *request, Error *error) {
    Scene *scene = scene_read(request, error);
    if (!scene) {
        return NULL;
    }
    scene->warnings.strict = request->strict;
    const Stat outer = stats_enter(STAT_MODELS);
    const bool ok =
        scene_assemble(scene, error) && scene_link(scene, error) && load_environment(scene, error);
    stats_leave(outer);
    if (!ok) {
        scene_destroy(scene);
        return NULL;
    }
    return scene;
}
