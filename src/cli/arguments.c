#include "cli/arguments.h"

#include "base/files/confine.h"
#include "base/suggestion.h"
#include "image/image.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    const char *value; // what its value is called; NULL for a switch
    unsigned sets;
    const char *help;
    // Without a parser, `offset` leads to a bool for a switch, a Setting for a number up to `most`,
    // and otherwise the value as text.
    bool (*parse)(Arguments *arguments, const char *value, Error *error);
    size_t offset;
    double most;
    const char *letter;
} Option;

// Reads up to `most` whole numbers from 0 up, with one of the separators between each two.
// Returns how many, or 0 if the text is anything else.
static int read_integers(const char *text, const char *separators, long *numbers, int most) {
    for (int count = 0; count < most && *text >= '0' && *text <= '9'; text++) {
        char *end = NULL;
        numbers[count++] = strtol(text, &end, 10);
        text = end;
        if (!*text) {
            return count;
        }
        if (!strchr(separators, *text)) {
            break;
        }
    }
    return 0;
}

static bool parse_set(Arguments *arguments, const char *value, Error *error) {
    if (!strchr(value, '=')) {
        return FAIL(error, STATUS_INPUT, "expected KEY=VALUE, such as image.exposure=2, not \"%s\"",
                    value);
    }
    return strings_add(&arguments->overrides, "%s", value) || FAIL_MEMORY(error);
}

static bool parse_size(Arguments *arguments, const char *value, Error *error) {
    long size[2];
    if (read_integers(value, "xX", size, 2) != 2 || size[0] < 1 || size[1] < 1 ||
        size[0] > IMAGE_MAX_SIDE || size[1] > IMAGE_MAX_SIDE) {
        return FAIL(error, STATUS_INPUT,
                    "expected WxH, such as 1920x1080, each from 1 to %d, not \"%s\"",
                    IMAGE_MAX_SIDE, value);
    }
    return strings_add(&arguments->overrides, "image.size=[%ld,%ld]", size[0], size[1]) ||
           FAIL_MEMORY(error);
}

static bool parse_camera(Arguments *arguments, const char *value, Error *error) {
    return strings_add(&arguments->overrides, "camera=%s", value) || FAIL_MEMORY(error);
}

static bool parse_time(Arguments *arguments, const char *value, Error *error) {
    char *end = NULL;
    arguments->frames.has_time = true;
    arguments->frames.time = strtod(value, &end);
    return (end != value && !*end && fabs(arguments->frames.time) <= 1e15) ||
           FAIL(error, STATUS_INPUT, "expected a number of seconds, not \"%s\"", value);
}

static bool parse_frames(Arguments *arguments, const char *value, Error *error) {
    FrameChoice *choice = &arguments->frames;
    choice->all = strcmp(value, "all") == 0;
    choice->range = (Frames){0};
    if (choice->all) {
        return true;
    }
    long n[3] = {0, 0, 1};
    const int count = read_integers(value, ":", n, 3);
    if (count == 0 || n[0] > MAX_FRAME || n[1] > MAX_FRAME || n[2] < 1 || n[2] > MAX_FRAME) {
        return FAIL(error, STATUS_INPUT,
                    "expected all, N, A:B or A:B:STEP, with frames from 0 to %d and a step from 1, "
                    "not \"%s\"",
                    MAX_FRAME, value);
    }
    const long last = count == 1 ? n[0] : n[1];
    if (last < n[0]) {
        return FAIL(error, STATUS_INPUT, "%s ends before it starts", value);
    }
    choice->range = (Frames){n[0], n[2], (last - n[0]) / n[2] + 1};
    return true;
}

static bool parse_turntable(Arguments *arguments, const char *value, Error *error) {
    long *count = &arguments->frames.turntable;
    return (read_integers(value, "", count, 1) == 1 && *count >= 1 && *count <= MAX_FRAME) ||
           FAIL(error, STATUS_INPUT, "expected a number of frames from 1 to %d, not \"%s\"",
                MAX_FRAME, value);
}

static bool parse_shard(Arguments *arguments, const char *value, Error *error) {
    long n[2];
    if (read_integers(value, "/", n, 2) != 2 || n[0] >= n[1] || n[1] > MAX_FRAME) {
        return FAIL(error, STATUS_INPUT,
                    "expected I/N, such as 0/4, with I from 0 to N - 1 and N up to %d, not \"%s\"",
                    MAX_FRAME, value);
    }
    arguments->shard = (Shard){n[0], n[1]};
    return true;
}

static bool parse_up_to(const char *value, long most, long *number, Error *error) {
    return (read_integers(value, "", number, 1) == 1 && *number >= 1 && *number <= most) ||
           FAIL(error, STATUS_INPUT, "expected a whole number from 1 to %ld, not \"%s\"", most,
                value);
}

static bool parse_jobs(Arguments *arguments, const char *value, Error *error) {
    return parse_up_to(value, MAX_JOBS, &arguments->jobs, error);
}

static bool parse_quality(Arguments *arguments, const char *value, Error *error) {
    return parse_up_to(value, 100, &arguments->quality, error);
}

static bool parse_bits(Arguments *arguments, const char *value, Error *error) {
    if (strcmp(value, "8") != 0 && strcmp(value, "16") != 0) {
        return FAIL(error, STATUS_INPUT, "expected 8 or 16, not \"%s\"", value);
    }
    return strings_add(&arguments->overrides, "image.bits=%s", value) || FAIL_MEMORY(error);
}

static bool parse_outputs(Arguments *arguments, const char *value, Error *error) {
    return outputs_parse(value, &arguments->outputs, error);
}

static bool parse_device(Arguments *arguments, const char *value, Error *error) {
    return device_choice_parse(value, &arguments->device, error);
}

static bool parse_preset(Arguments *arguments, const char *value, Error *error) {
    Suggestion suggestion = {.word = value};
    for (int i = 0; preset_names[i]; i++) {
        if (strcmp(value, preset_names[i]) == 0) {
            arguments->limits.preset = (Setting){true, i};
            return true;
        }
        suggestion_offer(&suggestion, preset_names[i]);
    }
    error_set(error, STATUS_INPUT, "unknown preset \"%s\"", value);
    suggestion_explain(&suggestion, error);
    return false;
}

static bool parse_exact(Arguments *arguments, const char *value, Error *error) {
    (void)value;
    return parse_preset(arguments, preset_names[PRESET_EXACT], error);
}

static bool parse_ignore(Arguments *arguments, const char *value, Error *error) {
    long n[4];
    if (read_integers(value, ",", n, 4) != 4 || n[0] > IMAGE_MAX_SIDE || n[1] > IMAGE_MAX_SIDE ||
        n[2] > IMAGE_MAX_SIDE || n[3] > IMAGE_MAX_SIDE) {
        return FAIL(error, STATUS_INPUT, "expected X,Y,WIDTH,HEIGHT in pixels, not \"%s\"", value);
    }
    return ARRAY_PUSH(&arguments->limits.ignored,
                      (Region){(int)n[0], (int)n[1], (int)n[2], (int)n[3]}) ||
           FAIL_MEMORY(error);
}

static bool parse_setting(const char *value, double most, Setting *setting, Error *error) {
    char *end = NULL;
    *setting = (Setting){true, strtod(value, &end)};
    if (most == 1 && end != value && strcmp(end, "%") == 0) {
        setting->value /= 100;
        end++;
    }
    return (end != value && !*end && setting->value >= 0 && setting->value <= most) ||
           FAIL(error, STATUS_INPUT, "expected a number from 0 to %g, not \"%s\"", most, value);
}

static bool parse_confine(Arguments *arguments, const char *value, Error *error) {
    (void)arguments;
    return confine_to(value, error);
}

#define AT(member) .offset = offsetof(Arguments, member)

static const Option options[] = {
    {"--output", "OUT", TAKES_RENDER,
     "a PNG, JPEG or video, a pattern with {name} and {frame}, a folder/ or -", AT(output),
     .letter = "-o"},
    {"--outputs", "LIST", TAKES_RENDER, "any of color,depth,normal,id; default color",
     parse_outputs},
    {"--bits", "8|16", TAKES_RENDER, "override image.bits, the bits a channel in PNGs", parse_bits},
    {"--quality", "N", TAKES_RENDER, "of JPEGs, from 1 to 100; default 92", parse_quality},
    {"--list", "FILE", TAKES_LIST, "read more inputs, one a line, from a file or -", AT(list)},
    {"--images", "PATTERN", TAKES_IMAGES, "name the pictures as render would with this -o",
     AT(output)},
    {"--output", "HEAT.png", TAKES_HEAT, "write the FLIP heat map; for folders, a folder of them",
     AT(output), .letter = "-o"},
    {"--update", NULL, TAKES_SUITE, "write the goldens that fail or are missing", AT(update)},
    {"--filter", "GLOB", TAKES_SUITE, "run only the cases whose names match", AT(filter)},
    {"--report", "DIR", TAKES_COMPARE,
     "write an HTML page, JSON, JUnit XML and the failures' pictures", AT(report)},
    {"--preset", "NAME", TAKES_COMPARE, "the limits to start from: default, exact or cross-driver",
     parse_preset},
    {"--exact", NULL, TAKES_COMPARE, "short for --preset exact", parse_exact},
    {"--pixel-delta", "N", TAKES_COMPARE, "a pixel differs if a channel is off by more",
     AT(limits.pixel_delta), 255},
    {"--pixel-share", "SHARE", TAKES_COMPARE, "the share of pixels that may differ, as 0.01 or 1%",
     AT(limits.pixel_share), 1},
    {"--window-pixels", "N", TAKES_COMPARE, "how many may differ in any 5x5 window",
     AT(limits.window_pixels), 25},
    {"--mean-shift", "N", TAKES_COMPARE, "how far a channel's mean may move", AT(limits.mean_shift),
     255},
    {"--ignore", "X,Y,W,H", TAKES_COMPARE, "a region that does not count; may be repeated",
     parse_ignore},
    {"--size", "WxH", TAKES_SCENE, "override image.size", parse_size},
    {"--set", "KEY=VALUE", TAKES_SCENE, "override any scene value; may be repeated", parse_set},
    {"--camera", "NAME", TAKES_SCENE, "use one of the scene's named cameras", parse_camera},
    {"--strict", NULL, TAKES_SCENE, "fail if a model's texture or material library is missing",
     AT(strict)},
    {"--confine", "DIR", TAKES_SCENE, "read scenes and all that they name only under this folder",
     parse_confine},
    {"--time", "SECONDS", TAKES_TIME, "the moment to show; default 0", parse_time},
    {"--frames", "all|N|A:B[:STEP]", TAKES_TIME, "a sequence, ends included; frame n is at n / fps",
     parse_frames},
    {"--turntable", "N", TAKES_TIME, "N frames, once round the subject", parse_turntable},
    {"--shard", "I/N", TAKES_RENDER | TAKES_SUITE, "do only share I, from 0, of N", parse_shard},
    {"--jobs", "N", TAKES_RENDER, "worker processes; by default, as many as pay", parse_jobs,
     .letter = "-j"},
    {"--resume", NULL, TAKES_RENDER, "keep the pictures that are whole and current", AT(resume)},
    {"--stats", NULL, TAKES_RENDER, "print the time of each stage; implies --jobs 1", AT(stats)},
    {"--quiet", NULL, TAKES_RENDER, "show no progress", AT(quiet), .letter = "-q"},
    {"--device", "DEVICE", TAKES_DEVICE, "auto, software, hardware, a number or a DRM node",
     parse_device},
    {"--quiet", NULL, TAKES_COMPARE, "print only failures; for two files, nothing", AT(quiet),
     .letter = "-q"},
    {"--json", NULL, TAKES_RENDER, "print a line of JSON for each output or failed input",
     AT(json)},
    {"--json", NULL, TAKES_JSON, "print JSON", AT(json)},
    {"--help", NULL, ~0U, "print this", AT(help), .letter = "-h"},
};

static bool is_taken(const Option *option, unsigned takes) {
    return option->sets == ~0U || option->sets & takes;
}

// The length of the option's name in a word such as --jobs=4, -j=4 or -j4.
static size_t name_length(const char *word) {
    return word[1] != '-' && word[2] >= '0' && word[2] <= '9' ? 2 : strcspn(word, "=");
}

static const Option *find_option(const char *word, unsigned takes, Error *error) {
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)name_length(word), word);
    Suggestion suggestion = {.word = name};
    for (const Option *option = options; option < options + COUNT_OF(options); option++) {
        if (is_taken(option, takes)) {
            if (strcmp(name, option->name) == 0 ||
                (option->letter && strcmp(name, option->letter) == 0)) {
                return option;
            }
            suggestion_offer(&suggestion, option->name);
        }
    }
    error_set(error, STATUS_INPUT, "unknown option %s", name);
    suggestion_explain(&suggestion, error);
    return NULL;
}

static bool apply(Arguments *arguments, const Option *option, const char *value, Error *error) {
    if (!option->value && value) {
        return FAIL(error, STATUS_INPUT, "takes no value");
    }
    if (option->value && (!value || !value[0])) {
        return FAIL(error, STATUS_INPUT, "needs a value, %s", option->value);
    }
    if (option->parse) {
        return option->parse(arguments, value, error);
    }
    void *member = (char *)arguments + option->offset;
    if (!option->value) {
        *(bool *)member = true;
    } else if (option->most > 0) {
        return parse_setting(value, option->most, member, error);
    } else {
        *(const char **)member = value;
    }
    return true;
}

bool arguments_parse(Arguments *arguments, unsigned takes, int count, char **words, Error *error) {
    bool only_inputs = false;
    for (int i = 0; i < count; i++) {
        const char *word = words[i];
        if (only_inputs || word[0] != '-' || !word[1]) {
            if (!strings_add(&arguments->inputs, "%s", word)) {
                return FAIL_MEMORY(error);
            }
            continue;
        }
        if (strcmp(word, "--") == 0) {
            only_inputs = true;
            continue;
        }
        const Option *option = find_option(word, takes, error);
        if (!option) {
            return false;
        }
        const char *rest = word + name_length(word);
        const char *value = *rest                            ? rest + (*rest == '=')
                            : option->value && i + 1 < count ? words[++i]
                                                             : NULL;
        if (!apply(arguments, option, value, error)) {
            error_prefix(error, "%s", option->name);
            return false;
        }
    }
    return true;
}

void arguments_destroy(Arguments *arguments) {
    strings_free(&arguments->inputs);
    strings_free(&arguments->overrides);
    free(arguments->limits.ignored.items);
}

void arguments_describe(unsigned takes, Buffer *out) {
    for (const Option *option = options; option < options + COUNT_OF(options); option++) {
        if (is_taken(option, takes)) {
            char usage[64];
            snprintf(usage, sizeof usage, "%s%s%s %s", option->letter ? option->letter : "",
                     option->letter ? ", " : "", option->name, option->value ? option->value : "");
            buffer_printf(out, "  %-26s %s\n", usage, option->help);
        }
    }
}

bool arguments_next_option(unsigned takes, size_t *cursor, OptionText *text) {
    while (*cursor < COUNT_OF(options)) {
        const Option *option = &options[(*cursor)++];
        if (is_taken(option, takes)) {
            *text = (OptionText){option->name, option->letter, option->value, option->help};
            return true;
        }
    }
    return false;
}
