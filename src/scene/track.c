#include "scene/track.h"

// The last key at or before `time`, which must not be before the first.
static size_t key_before(const Track *track, double time) {
    size_t low = 0;
    for (size_t high = track->key_count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(track->keys[middle].time <= time ? &low : &high) = middle;
    }
    return low;
}

Value track_value(const Track *track, double time) {
    if (time < track->keys[0].time) {
        return track->keys[0].value;
    }
    const size_t index = key_before(track, time);
    const Keyframe *from = &track->keys[index];
    if (index + 1 == track->key_count || track->field->type == FIELD_SWITCH) {
        return from->value;
    }
    const Keyframe *to = from + 1;
    const double share = (time - from->time) / (to->time - from->time);
    Value value;
    for (int i = 0; i < 4; i++) {
        value.v[i] = (float)(from->value.v[i] + share * (to->value.v[i] - from->value.v[i]));
    }
    return value;
}

void record_animate(Record *copy, double time) {
    for (const Track *track = copy->tracks; track; track = track->next) {
        value_store(track->field, track_value(track, time), copy);
    }
}

bool record_is_animated(const Record *record, const void *member) {
    const Track *track = record->tracks;
    while (track && (const char *)record + track->field->offset != member) {
        track = track->next;
    }
    return track != NULL;
}
