// The command line, read by one table of options.
#pragma once

#include "base/buffer.h"
#include "base/strings.h"
#include "batch/plan/frames.h"
#include "batch/plan/outputs.h"
#include "gpu/device/device.h"
#include "regression/tolerance_options.h"

// Sets of options; a command takes the sets that it names.
enum {
    TAKES_SCENE = 1 << 0,
    TAKES_RENDER = 1 << 1,
    TAKES_DEVICE = 1 << 2,
    TAKES_JSON = 1 << 3,
    TAKES_TIME = 1 << 4,
    TAKES_COMPARE = 1 << 5,
    TAKES_HEAT = 1 << 6,
    TAKES_SUITE = 1 << 7,
    TAKES_IMAGES = 1 << 8,
    TAKES_LIST = 1 << 9,
};

enum { MAX_JOBS = 256 };

// A zeroed one has the defaults. Its `const char *` point into argv.
typedef struct {
    Strings inputs;
    Strings overrides; // --set, and the options that are short for one, in order
    const char *output, *report, *filter, *list;
    FrameChoice frames;
    Shard shard;
    OutputSet outputs;
    long jobs, quality;
    DeviceChoice device;
    ToleranceOptions limits;
    bool strict, resume, update, quiet, stats, json, help;
} Arguments;

bool arguments_parse(Arguments *arguments, unsigned takes, int count, char **words, Error *error);
void arguments_destroy(Arguments *arguments);

// Appends a line of help for each option in the sets.
void arguments_describe(unsigned takes, Buffer *out);

typedef struct {
    const char *name, *letter, *value, *help; // `letter` and `value` may be NULL
} OptionText;

// Steps through the options in the sets. `cursor` starts at 0.
bool arguments_next_option(unsigned takes, size_t *cursor, OptionText *text);
