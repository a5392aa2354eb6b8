#include "scene/reader.h"

#include "scene/track.h"

#include <math.h>

static bool read_key(Reader *reader, const Field *field, json_object *json, Keyframe *key) {
    if (json_count(json) != 2) {
        return READER_MISMATCH(reader, "[time, value]", json);
    }
    return (value_read_number(json_object_array_get_idx(json, 0), &key->time, reader->error) &&
            value_read(field, json_object_array_get_idx(json, 1), &key->value, reader->error)) ||
           READER_BLAME(reader);
}

Track *track_read(Reader *reader, const Field *field, json_object *json) {
    json_object *list = json_member(json, "keys");
    const size_t count = json_count(list);
    if (count == 0 || json_object_object_length(json) != 1) {
        (void)READER_MISMATCH(reader, "{\"keys\": [[time, value], ...]}", json);
        return NULL;
    }
    Track *track = arena_alloc(reader->arena, 1, sizeof *track);
    Keyframe *keys = arena_alloc(reader->arena, count, sizeof *keys);
    if (!track || !keys) {
        (void)FAIL_MEMORY(reader->error);
        return NULL;
    }
    const size_t outer = reader_enter_key(reader, "keys");
    for (size_t i = 0; i < count; i++) {
        const size_t mark = reader_enter_index(reader, i);
        if (!read_key(reader, field, json_object_array_get_idx(list, i), &keys[i])) {
            return NULL;
        }
        if (i > 0 && keys[i].time < keys[i - 1].time) {
            (void)READER_FAIL(reader, "keys must be in order of time");
            return NULL;
        }
        buffer_truncate(&reader->path, mark);
    }
    buffer_truncate(&reader->path, outer);
    reader->last_key_time = fmax(reader->last_key_time, keys[count - 1].time);
    *track = (Track){.field = field, .keys = keys, .key_count = count};
    return track;
}
