#include "batch/plan/inputs.h"
#include "batch/studio.h"
#include "cli/commands/commands.h"
#include "cli/console.h"
#include "frame/empty.h"

#include <stdio.h>

static bool check_input(const SceneRequest *request, Error *error) {
    LoadedScene loaded;
    if (!loaded_scene_open(&loaded, request, error)) {
        return false;
    }
    loaded_scene_tell_warnings(&loaded, &console_observer);
    const bool ok = frame_build(&loaded.frame, &loaded.camera, moment_at(0), error);
    if (ok) {
        const char *remark = frame_empty_reason(&loaded.frame);
        fprintf(stderr, "%s: ok%s%s\n", loaded.scene->source.name, remark ? ", but " : "",
                remark ? remark : "");
    }
    loaded_scene_close(&loaded);
    return ok;
}

Status command_check(const Arguments *arguments) {
    Inputs inputs = {0};
    Error error;
    if (!inputs_gather(&inputs, &arguments->inputs, arguments->list, &error)) {
        inputs_destroy(&inputs);
        return console_fail(&error);
    }
    Status status = STATUS_OK;
    Buffer names = {0};
    size_t failed = 0;
    for (size_t i = 0; i < inputs.count; i++) {
        const Input *input = &inputs.items[i];
        const SceneRequest request = {input->path, &arguments->overrides, arguments->strict};
        if (input->problem ? FAIL(&error, STATUS_INPUT, "%s", input->problem)
                           : check_input(&request, &error)) {
            continue;
        }
        status = console_fail(&error);
        buffer_printf(&names, "  %s\n", input->path);
        failed++;
    }
    if (failed > 0 && inputs.count > 1) {
        console_sum_up(failed, inputs.count, buffer_text(&names));
    }
    buffer_free(&names);
    inputs_destroy(&inputs);
    return status;
}
