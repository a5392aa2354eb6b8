#include "batch/layers.h"

#include "base/buffer.h"
#include "base/path.h"
#include "base/suggestion.h"

#include <stdio.h>
#include <string.h>

static const char *const names[] = {"color", "depth", "normal", "id"};
static const char *const endings[] = {NULL, ".depth.npy", ".normal.png", ".id.png", ".id.json"};

static bool add_layer(const char *word, Layers *layers, Error *error) {
    Suggestion suggestion = {.word = word};
    for (Layer layer = 0; layer < LAYER_NAMES; layer++) {
        if (strcmp(word, names[layer]) == 0) {
            *layers |= 1U << layer | (layer == LAYER_ID ? 1U << LAYER_NAMES : 0);
            return true;
        }
        suggestion_offer(&suggestion, names[layer]);
    }
    error_set(error, STATUS_INPUT, "unknown output \"%s\"", word);
    suggestion_explain(&suggestion, error);
    return false;
}

bool layers_parse(const char *list, Layers *layers, Error *error) {
    *layers = 0;
    do {
        char word[64];
        const size_t length = strcspn(list, ",");
        snprintf(word, sizeof word, "%.*s", (int)length, list);
        if (!add_layer(word, layers, error)) {
            return false;
        }
        list += length;
    } while (*list++);
    return true;
}

char *layer_path(Layer layer, const char *picture) {
    if (layer == LAYER_COLOR) {
        return strdup(picture);
    }
    Buffer path = {0};
    // In a name that has no picture's extension, what follows a dot may be the frame's number.
    const bool typed = path_is_picture(picture);
    buffer_append(&path, picture, strlen(picture) - (typed ? strlen(path_extension(picture)) : 0));
    buffer_append_text(&path, endings[layer]);
    return buffer_take(&path);
}
