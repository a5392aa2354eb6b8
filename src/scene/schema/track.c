#include "scene/schema/track.h"

#include "base/math/geometry.h"
#include "base/math/random.h"

#include <string.h>

double repeat_within(Repeat repeat, double at, double first, double last) {
    const double span = last - first;
    if (repeat == REPEAT_CLAMP || span <= 0) {
        return fmin(fmax(at, first), last);
    }
    const double period = repeat == REPEAT_LOOP ? span : 2 * span;
    const double phase = fmin(fmax(at - first - floor((at - first) / period) * period, 0), period);
    return first + (phase > span ? period - phase : phase);
}

// The last key at or before `at`; the first if there is none.
static size_t key_before(const Track *track, double at) {
    size_t low = 0;
    for (size_t high = track->keys.count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(track->keys.items[middle].at <= at ? &low : &high) = middle;
    }
    return low;
}

// A spline's rate of change at a key: that from the key before to the key after. A loop that ends
// as it began takes its neighbours from the other end, so that it closes smoothly.
static double slope_at(const Track *track, size_t index, int part) {
    const Keyframe *keys = track->keys.items;
    const size_t last = track->keys.count - 1;
    const bool closed =
        track->repeat == REPEAT_LOOP && keys[0].value.v[part] == keys[last].value.v[part];
    const Keyframe *before = &keys[index > 0 ? index - 1 : closed ? last - 1 : 0];
    const Keyframe *after = &keys[index < last ? index + 1 : closed ? 1 : last];
    const bool wraps = closed && (index == 0 || index == last);
    const double span = after->at - before->at + (wraps ? keys[last].at - keys[0].at : 0);
    return span > 0 ? (after->value.v[part] - before->value.v[part]) / span : 0;
}

static Value between_keys(const Track *track, size_t index, double at) {
    const Keyframe *from = &track->keys.items[index];
    const Keyframe *to = from + 1;
    const double span = to->at - from->at;
    const double t = (at - from->at) / span;
    const double share = track->interpolation == INTERPOLATE_LINEAR ? t : ease(t);
    const bool spline = track->interpolation == INTERPOLATE_SPLINE;
    Value value;
    if (track->field->flags & KEY_QUATERNION && !spline) {
        vec4s ends[2];
        memcpy(&ends[0], &from->value, sizeof ends[0]);
        memcpy(&ends[1], &to->value, sizeof ends[1]);
        ends[0] = slerp(ends[0], ends[1], share);
        memcpy(&value, &ends[0], sizeof value);
        return value;
    }
    for (int i = 0; i < 4; i++) {
        // A cubic Hermite curve is the eased one plus a term for the slopes at its ends.
        const double bend =
            spline ? span * t * (1 - t) *
                         ((1 - t) * slope_at(track, index, i) - t * slope_at(track, index + 1, i))
                   : 0;
        value.v[i] = (float)(from->value.v[i] + share * (to->value.v[i] - from->value.v[i]) + bend);
    }
    return value;
}

static Value through_keys(const Track *track, double input) {
    const Keyframe *keys = track->keys.items;
    const size_t last = track->keys.count - 1;
    double at = (input - track->delay) * track->speed;
    if (track->repeat == REPEAT_CLAMP && at < keys[0].at) {
        return keys[0].value;
    }
    at = repeat_within(track->repeat, at, keys[0].at, keys[last].at);
    const size_t index = key_before(track, at);
    const bool held = index == last || track->interpolation == INTERPOLATE_STEP ||
                      track->field->type == FIELD_BOOL;
    return held ? keys[index].value : between_keys(track, index, at);
}

static float within_range(const Field *field, double number) {
    if (field->type == FIELD_BOOL) {
        return number >= 0.5;
    }
    const bool ranged = field->min < field->max;
    const bool is_color = field->type == FIELD_COLOR || field->type == FIELD_BACKGROUND;
    const double least = field->flags & KEY_POSITIVE ? 1 / NUMBER_LIMIT
                         : ranged || is_color        ? field->min
                                                     : -NUMBER_LIMIT;
    return (float)fmin(fmax(number, least), ranged ? field->max : NUMBER_LIMIT);
}

Value track_value(const Track *track, double time) {
    const NamedValue *named = track->input;
    Value value = !named         ? (Value){0}
                  : named->track ? track_value(named->track, time)
                                 : named->constant;
    const double input = named ? value.v[0] : time;
    if (track->keys.count > 0) {
        value = through_keys(track, input);
    }
    const bool threshold = GIVEN(track, at_least) || GIVEN(track, at_most);
    const bool passes = (!GIVEN(track, at_least) || (float)input >= track->at_least) &&
                        (!GIVEN(track, at_most) || (float)input <= track->at_most);
    const double plain = track->follow ? time : 1;
    const double wave =
        track->flicker > 0
            ? 1 + track->flicker * random_wave((uint64_t)track->seed, time * track->flicker_rate)
            : 1;
    // A colour's fourth number is its spelling.
    for (int i = 0; i < (track->field->count == 4 ? 4 : 3); i++) {
        const double base = threshold ? passes : named || track->keys.count ? value.v[i] : plain;
        value.v[i] =
            within_range(track->field, track->offset.v[i] + track->scale.v[i] * base * wave);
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
