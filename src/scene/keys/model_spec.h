// The scene keys that select from a model file: its scene, variant, animations, cameras and lights.
#pragma once

#include "scene/schema/track.h"

// Selects an item of a list, by name or by index.
typedef struct {
    const char *text; // NULL if nothing was chosen
    bool is_index;    // true if written as a JSON number, in which case it cannot be a name
} Choice;

typedef struct {
    Record record;
    Choice name;
    Repeat repeat;
    float speed, delay;
} PlaybackSpec;

typedef enum { MODEL_LIGHTS_ON, MODEL_LIGHTS_SHADOWED, MODEL_LIGHTS_OFF } ModelLights;

extern const Table playback_table;

// A Field.read function. `member` is a Choice.
bool choice_read(struct Reader *reader, json_object *json, void *member);

// Whether the choice is this name. An empty name never matches.
bool choice_matches_name(const Choice *choice, const char *name);

// Returns the choice as an index, or SIZE_MAX if it is not all digits. A name may also be all
// digits, so try choice_matches_name first.
size_t choice_index(const Choice *choice);
