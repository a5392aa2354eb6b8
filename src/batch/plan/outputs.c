#include "batch/plan/outputs.h"

#include "base/buffer.h"
#include "base/files/path.h"
#include "base/suggestion.h"

#include <stdio.h>
#include <string.h>

static const char *const names[] = {"color", "depth", "normal", "id"};
static const char *const endings[] = {NULL, ".depth.npy", ".normal.png", ".id.png", ".id.json"};

static bool add_layer(const char *word, OutputSet *outputs, Error *error) {
    Suggestion suggestion = {.word = word};
    for (OutputKind kind = 0; kind < OUTPUT_NAMES; kind++) {
        if (strcmp(word, names[kind]) == 0) {
            *outputs |= 1U << kind | (kind == OUTPUT_ID ? 1U << OUTPUT_NAMES : 0);
            return true;
        }
        suggestion_offer(&suggestion, names[kind]);
    }
    error_set(error, STATUS_INPUT, "unknown output \"%s\"", word);
    suggestion_explain(&suggestion, error);
    return false;
}

bool outputs_parse(const char *list, OutputSet *outputs, Error *error) {
    *outputs = 0;
    do {
        char word[64];
        const size_t length = strcspn(list, ",");
        snprintf(word, sizeof word, "%.*s", (int)length, list);
        if (!add_layer(word, outputs, error)) {
            return false;
        }
        list += length;
    } while (*list++);
    return true;
}

char *output_path(OutputKind kind, const char *picture) {
    if (kind == OUTPUT_COLOR) {
        return strdup(picture);
    }
    Buffer path = {0};
    // In a name that has no picture's extension, what follows a dot may be the frame's number.
    const bool typed = path_is_picture(picture);
    buffer_append(&path, picture, strlen(picture) - (typed ? strlen(path_extension(picture)) : 0));
    buffer_append_text(&path, endings[kind]);
    return buffer_take(&path);
}
