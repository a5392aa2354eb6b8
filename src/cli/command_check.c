#include "batch/studio.h"
#include "cli/commands.h"
#include "cli/console.h"

#include <stdio.h>

static bool check_input(const SceneRequest *request, Error *error) {
    Shoot shoot;
    if (!shoot_open(&shoot, request, error)) {
        return false;
    }
    shoot_tell_warnings(&shoot, &console_observer);
    const bool ok = frame_build(&shoot.frame, &shoot.stage, moment_at(0), error);
    if (ok) {
        const char *remark = frame_remark(&shoot.frame);
        fprintf(stderr, "%s: ok%s%s\n", shoot.scene->source.name, remark ? ", but " : "",
                remark ? remark : "");
    }
    shoot_close(&shoot);
    return ok;
}

Status command_check(const Arguments *arguments) {
    Status status = STATUS_OK;
    for (size_t i = 0; i < arguments->inputs.count; i++) {
        Error error;
        if (!check_input(&(SceneRequest){arguments->inputs.items[i], &arguments->overrides,
                                         arguments->strict},
                         &error)) {
            status = console_fail(&error);
        }
    }
    return status;
}
