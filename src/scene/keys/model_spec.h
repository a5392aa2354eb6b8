// What a scene may choose from a model file: a scene, a variant, animations, cameras and lights.
#pragma once

#include "scene/schema/track.h"

// One of a list of things, by its name or its index.
typedef struct {
    const char *text; // NULL if there is no choice
    bool is_index;    // written as a number, so that it cannot be a name
} Choice;

typedef struct {
    Record record;
    Choice name;
    Repeat repeat;
    float speed, delay;
} PlaybackSpec;

typedef enum { MODEL_LIGHTS_ON, MODEL_LIGHTS_SHADOWED, MODEL_LIGHTS_OFF } ModelLights;

extern const Table playback_table;

// For a Field; `member` is a Choice.
bool choice_read(struct Reader *reader, json_object *json, void *member);

// Whether it is this name, which is never so for "".
bool choice_names(const Choice *choice, const char *name);

// The index that it spells, or SIZE_MAX. Look for a name first.
size_t choice_index(const Choice *choice);
