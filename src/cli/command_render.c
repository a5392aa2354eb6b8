#include "batch/render.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/meter.h"

#include <string.h>
#include <unistd.h>

Status command_render(const Arguments *arguments) {
    if (arguments->output && strcmp(arguments->output, "-") == 0 && isatty(STDOUT_FILENO)) {
        Error error;
        error_set(&error, STATUS_INPUT,
                  "-o -: will not write a picture to a terminal; redirect it");
        return console_fail(&error);
    }
    const RenderJob job = {.inputs = &arguments->inputs,
                           .overrides = &arguments->overrides,
                           .output = arguments->output,
                           .frames = arguments->frames,
                           .shard = arguments->shard,
                           .resume = arguments->resume,
                           .strict = arguments->strict,
                           .device = arguments->device};
    Meter meter = {0};
    const Observer observer = arguments->quiet ? console_observer : meter_observer(&meter);
    return render_run(&job, &observer);
}
