// A value that changes over time.
#pragma once

#include "scene/schema/record.h"
#include "scene/schema/value.h"

typedef enum {
    INTERPOLATE_STEP,
    INTERPOLATE_LINEAR,
    INTERPOLATE_EASE,
    INTERPOLATE_SPLINE
} Interpolation;
typedef enum { REPEAT_CLAMP, REPEAT_LOOP, REPEAT_PING_PONG } Repeat;

extern const char *const repeat_names[];

typedef struct {
    double at; // seconds, or the value that the track follows
    Value value;
} Keyframe;

// An item of the scene's "values". One number fills all of a Value.
typedef struct {
    const char *name;
    Value constant;
    const Track *track; // in its place, if not NULL
} NamedValue;

// Its input is the time or a named value. That passes through the keys or a threshold, if there
// are any, and is then scaled, made to flicker, and offset.
struct Track {
    Record record;
    const char *follow;
    RECORDS(Keyframe) keys; // in order
    Interpolation interpolation;
    Repeat repeat;
    float speed, delay;
    float flicker, flicker_rate;
    int seed;
    float at_least, at_most;
    Value scale, offset;

    const NamedValue *input; // NULL for the time
    const Field *field;      // the key that it gives a value
    Track *next;             // in the same record
};

extern const Table track_table;

// Within the field's range.
Value track_value(const Track *track, double time);

// Brings `at` into the range from `first` to `last`.
double repeat_within(Repeat repeat, double at, double first, double last);

// Brings a copy of a record to a moment: `Light now = *light; record_animate(&now.record, time);`
void record_animate(Record *copy, double time);

bool record_is_animated(const Record *record, const void *member);
