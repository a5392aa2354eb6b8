// A value that changes over time.
#pragma once

#include "base/arena.h"
#include "scene/record.h"
#include "scene/value.h"

typedef struct {
    double time; // seconds
    Value value;
} Keyframe;

struct Track {
    Track *next; // in the same record
    const Field *field;
    const Keyframe *keys; // at least one, in order of time
    size_t key_count;
};

Value track_value(const Track *track, double time);

// Brings a copy of a record to a moment: `Light now = *light; record_animate(&now.record, time);`
void record_animate(Record *copy, double time);

bool record_is_animated(const Record *record, const void *member);
