// Reads animated values, and the named values that they may follow.
#include "scene/schema/reader.h"

#include "base/math/geometry.h"
#include "base/suggestion.h"

#include <string.h>

enum { MAX_CHAIN = 64 };

// The field that describes any named value.
static const Field any_value = {"", FIELD_NUMBER, .count = 3,
                                .flags = KEY_BROADCAST | KEY_ANY_TYPE | KEY_ANIMATED};

static bool read_keyframe(Reader *reader, json_object *json, Keyframe *key) {
    if (json_count(json) != 2) {
        return READER_MISMATCH(reader, "[time, value]", json);
    }
    if (!value_read_number(json_object_array_get_idx(json, 0), &key->at, reader->error) ||
        !value_read(reader->animated, json_object_array_get_idx(json, 1), &key->value,
                    reader->error)) {
        return READER_LOCATE_ERROR(reader);
    }
    return reader->animated->type != FIELD_BACKGROUND || key->value.v[3] >= 0 ||
           READER_FAIL(reader, "a background that changes cannot be \"transparent\"");
}

// Normalises a quaternion, and negates it if that brings it nearer to the previous keyframe's.
static void align_quaternion(Value *value, const Value *previous) {
    double length = 0;
    double dot = 0;
    for (int i = 0; i < 4; i++) {
        length = hypot(length, value->v[i]);
        dot += previous ? value->v[i] * previous->v[i] : 0;
    }
    for (int i = 0; i < 4; i++) {
        value->v[i] = (float)(value->v[i] / (dot < 0 ? -length : length));
    }
}

static bool read_keyframes(Reader *reader, json_object *json, void *member) {
    const size_t count = json_count(json);
    if (count == 0) {
        return READER_MISMATCH(reader, "[[time, value], ...]", json);
    }
    Keyframe *keys = arena_alloc(reader->arena, count, sizeof *keys);
    if (!keys) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t i = 0; i < count; i++) {
        const size_t mark = reader_enter_index(reader, i);
        if (!read_keyframe(reader, json_object_array_get_idx(json, i), &keys[i])) {
            return false;
        }
        if (i > 0 && keys[i].at < keys[i - 1].at) {
            return READER_FAIL(reader, "keys must be in order of time; this one is before %g",
                               keys[i - 1].at);
        }
        if (reader->animated->flags & KEY_QUATERNION) {
            align_quaternion(&keys[i].value, i > 0 ? &keys[i - 1].value : NULL);
        }
        buffer_truncate(&reader->path, mark);
    }
    *(AnyRecords *)member = (AnyRecords){(char *)keys, count};
    return true;
}

// Reads "scale" or "offset". It has as many components as the animated field, but no range limits.
static bool read_scale_or_offset(Reader *reader, json_object *json, void *member) {
    Field term = any_value;
    term.count = reader->animated->type == FIELD_NUMBER ? reader->animated->count : 3;
    return value_read(&term, json, member, reader->error) || READER_LOCATE_ERROR(reader);
}

#define AT(member) .offset = offsetof(Track, member)

static const char *const interpolations[] = {"step", "linear", "ease", "spline", NULL};
const char *const repeat_names[] = {"clamp", "loop", "ping-pong", NULL};

static const Field fields[] = {
    {"keys", FIELD_CUSTOM, AT(keys), .read = read_keyframes, .accepts = "`[[time, value], ...]`",
     .exclusive_groups = 3,
     .meaning =
         "Keyframes in order of time. With `follow`, the followed value takes the place of time"},
    {"interpolation", FIELD_ENUM, AT(interpolation), "\"linear\"", .choices = interpolations,
     .meaning = "How to interpolate between keyframes"},
    {"repeat", FIELD_ENUM, AT(repeat), "\"clamp\"", .choices = repeat_names,
     .meaning = "What happens before the first keyframe and after the last"},
    {"speed", FIELD_NUMBER, AT(speed), "1", .max = NUMBER_LIMIT,
     .meaning = "Multiplier on the keyframes' playback speed"},
    {"delay", FIELD_NUMBER, AT(delay), "0",
     .meaning = "Seconds to wait before playing the keyframes"},
    {"follow", FIELD_TEXT, AT(follow), .meaning = "The input: a name in `values`, or `\"time\"`"},
    {"at_least", FIELD_NUMBER, AT(at_least), .exclusive_groups = 1,
     .meaning = "Gives 1 (true) while the input is at least this value, and otherwise 0"},
    {"at_most", FIELD_NUMBER, AT(at_most), .exclusive_groups = 2,
     .meaning = "Gives 1 (true) while the input is at most this value, and otherwise 0"},
    {"scale", FIELD_CUSTOM, AT(scale), .read = read_scale_or_offset,
     .accepts = "a number, vector or colour", .meaning = "Multiplies the result"},
    {"flicker", FIELD_NUMBER, AT(flicker), "0", .max = NUMBER_LIMIT,
     .meaning = "Multiplies the scaled result by random noise between 1 - flicker and 1 + flicker"},
    {"flicker_rate", FIELD_NUMBER, AT(flicker_rate), "10", .max = 1000000,
     .meaning = "Speed of the flicker, in changes per second"},
    {"seed", FIELD_INTEGER, AT(seed), "0", .max = 1000000,
     .meaning = "Random seed for the flicker"},
    {"offset", FIELD_CUSTOM, AT(offset), .read = read_scale_or_offset,
     .accepts = "a number, vector or colour",
     .meaning = "Added to the result, after `scale` and `flicker`"},
};

const Table track_table = {"animated value", sizeof(Track), FIELDS(fields)};

// Resolves "follow". A name in "values" takes precedence over "time", which leaves the input NULL.
static bool find_input(Reader *reader, Track *track) {
    Suggestion suggestion = {.word = track->follow};
    for (size_t i = 0; i < reader->value_count; i++) {
        if (strcmp(reader->values[i].name, track->follow) == 0) {
            track->input = &reader->values[i];
            return true;
        }
        suggestion_offer(&suggestion, reader->values[i].name);
    }
    if (strcasecmp(track->follow, "time") == 0) {
        return true;
    }
    suggestion_offer(&suggestion, "time");
    error_set(reader->error, STATUS_INPUT, "there is no \"%.60s\" in \"values\"", track->follow);
    suggestion_explain(&suggestion, reader->error);
    record_locate_error(&track->record, "follow", reader->error);
    return false;
}

static bool finish_track(Reader *reader, Track *track) {
    if (!track->follow && track->keys.count == 0 && !GIVEN(track, flicker)) {
        return READER_FAIL(reader,
                           "a value that changes needs \"keys\" or \"follow\" or \"flicker\"");
    }
    if (!GIVEN(track, scale)) {
        track->scale = (Value){{1, 1, 1, 1}};
    }
    if (track->follow && !find_input(reader, track)) {
        return false;
    }
    if (!track->input && track->keys.count > 0 && track->speed > 0) {
        const double first = track->keys.items[0].at;
        const double last = track->keys.items[track->keys.count - 1].at;
        const double end = track->repeat == REPEAT_PING_PONG ? 2 * last - first : last;
        reader->last_keyframe_time =
            fmax(reader->last_keyframe_time, track->delay + end / track->speed);
    }
    return true;
}

Track *track_read(Reader *reader, const Field *field, json_object *json) {
    Track *track = arena_alloc(reader->arena, 1, sizeof *track);
    reader->animated = field;
    if (!(track || FAIL_MEMORY(reader->error)) || !reader_read(reader, &track_table, json, track)) {
        return NULL;
    }
    track->field = field;
    return finish_track(reader, track) ? track : NULL;
}

static bool check_chains(const Reader *reader) {
    for (size_t i = 0; i < reader->value_count; i++) {
        const NamedValue *value = &reader->values[i];
        for (int length = 0; value && value->track; length++) {
            if (length == MAX_CHAIN) {
                return FAIL_KEY(
                    value->track, "follow", reader->error,
                    "\"%s\" follows itself in a cycle, or a chain of more than %d others",
                    value->name, MAX_CHAIN);
            }
            value = value->track->input;
        }
    }
    return true;
}

bool named_values_read(Reader *reader, json_object *json, void *member) {
    (void)member; // tracks point at the values themselves
    if (!json_object_is_type(json, json_type_object)) {
        return READER_MISMATCH(reader, "an object of names, {\"name\": value}", json);
    }
    NamedValue *values =
        arena_alloc(reader->arena, (size_t)json_object_object_length(json), sizeof *values);
    reader->values = values;
    json_object_iter entry;
    json_object_object_foreachC(json, entry) {
        const char *name = values ? arena_copy_string(reader->arena, entry.key) : NULL;
        if (!name) {
            return FAIL_MEMORY(reader->error);
        }
        values[reader->value_count++].name = name;
    }
    for (size_t i = 0; values && i < reader->value_count; i++) {
        json_object *item = json_member(json, values[i].name);
        const size_t mark = reader_enter_key(reader, values[i].name);
        if (strcmp(values[i].name, "time") == 0) {
            return READER_FAIL(reader, "the name \"time\" is taken by the time itself");
        }
        if (json_object_is_type(item, json_type_object)) {
            values[i].track = track_read(reader, &any_value, item);
            if (!values[i].track) {
                return false;
            }
        } else if (!value_read(&any_value, item, &values[i].constant, reader->error)) {
            return READER_LOCATE_ERROR(reader);
        }
        buffer_truncate(&reader->path, mark);
    }
    return check_chains(reader);
}
