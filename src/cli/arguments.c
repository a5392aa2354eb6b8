#include "cli/arguments.h"

#include "base/text.h"
#include "image/image.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    const char *value; // what its value is called; NULL for a switch
    unsigned sets;
    const char *help;
    // Without a parser, a switch sets the bool at `offset` and a value is kept there as text.
    bool (*parse)(Arguments *arguments, const char *value, Error *error);
    size_t offset;
    const char *letter;
} Option;

static bool parse_set(Arguments *arguments, const char *value, Error *error) {
    if (!strchr(value, '=')) {
        return FAIL(error, STATUS_INPUT, "expected KEY=VALUE, such as image.exposure=2, not \"%s\"",
                    value);
    }
    return strings_add(&arguments->overrides, "%s", value) || FAIL_MEMORY(error);
}

static bool parse_size(Arguments *arguments, const char *value, Error *error) {
    char *end = NULL;
    const long width = strtol(value, &end, 10);
    const long height = *end == 'x' || *end == 'X' ? strtol(end + 1, &end, 10) : 0;
    if (*end || width < 1 || height < 1 || width > IMAGE_MAX_SIDE || height > IMAGE_MAX_SIDE) {
        return FAIL(error, STATUS_INPUT,
                    "expected WxH, such as 1920x1080, each from 1 to %d, not \"%s\"",
                    IMAGE_MAX_SIDE, value);
    }
    return strings_add(&arguments->overrides, "image.size=[%ld,%ld]", width, height) ||
           FAIL_MEMORY(error);
}

static bool parse_camera(Arguments *arguments, const char *value, Error *error) {
    return strings_add(&arguments->overrides, "camera=%s", value) || FAIL_MEMORY(error);
}

static bool parse_time(Arguments *arguments, const char *value, Error *error) {
    char *end = NULL;
    arguments->time = strtod(value, &end);
    return (end != value && !*end && fabs(arguments->time) <= 1e15) ||
           FAIL(error, STATUS_INPUT, "expected a number of seconds, not \"%s\"", value);
}

static bool parse_device(Arguments *arguments, const char *value, Error *error) {
    return device_choice_parse(value, &arguments->device, error);
}

#define AT(member) .offset = offsetof(Arguments, member)

static const Option options[] = {
    {"--output", "OUT", TAKES_RENDER,
     "a file, a pattern with {name}, a folder/ or -; default NAME.png", AT(output), .letter = "-o"},
    {"--size", "WxH", TAKES_SCENE, "override image.size", parse_size},
    {"--set", "KEY=VALUE", TAKES_SCENE, "override any scene value; may be repeated", parse_set},
    {"--camera", "NAME", TAKES_SCENE, "use one of the scene's named cameras", parse_camera},
    {"--time", "SECONDS", TAKES_TIME, "the moment to show; default 0", parse_time},
    {"--device", "DEVICE", TAKES_DEVICE, "auto, software, hardware, a number or a DRM node",
     parse_device},
    {"--json", NULL, TAKES_JSON, "print JSON", AT(json)},
    {"--help", NULL, ~0U, "print this", AT(help), .letter = "-h"},
};

static bool is_taken(const Option *option, unsigned takes) {
    return option->sets == ~0U || option->sets & takes;
}

static const Option *find_option(const char *word, unsigned takes, Error *error) {
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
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
    if (!option->value) {
        *(bool *)((char *)arguments + option->offset) = true;
        return !value || FAIL(error, STATUS_INPUT, "takes no value");
    }
    if (!value || !value[0]) {
        return FAIL(error, STATUS_INPUT, "needs a value, %s", option->value);
    }
    if (option->parse) {
        return option->parse(arguments, value, error);
    }
    *(const char **)((char *)arguments + option->offset) = value;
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
        const char *equals = strchr(word, '=');
        const char *value = equals                           ? equals + 1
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
}

void arguments_describe(unsigned takes, Buffer *out) {
    for (const Option *option = options; option < options + COUNT_OF(options); option++) {
        if (is_taken(option, takes)) {
            char usage[64];
            snprintf(usage, sizeof usage, "%s%s%s %s", option->letter ? option->letter : "",
                     option->letter ? ", " : "", option->name, option->value ? option->value : "");
            buffer_printf(out, "  %-24s %s\n", usage, option->help);
        }
    }
}
