#include "scene/keys/model_spec.h"

#include "scene/schema/reader.h"

#include <string.h>

#define AT(member) .offset = offsetof(PlaybackSpec, member)

static const Field playback_fields[] = {
    {"name", FIELD_CUSTOM, AT(name), .read = choice_read,
     .accepts = "a name, an index, `\"all\"` or `\"none\"`",
     .meaning = "The animation to play. Default: the first, plus each later one that animates only "
                "nodes that are not yet animated"},
    {"repeat", FIELD_ENUM, AT(repeat), "\"loop\"", .choices = repeat_names,
     .meaning = "What happens when the animation ends"},
    {"speed", FIELD_NUMBER, AT(speed), "1", .min = 1e-6, .max = 1e6,
     .meaning = "Multiplier on the playback speed"},
    {"delay", FIELD_NUMBER, AT(delay), "0",
     .meaning = "Seconds before playback starts; a negative delay starts partway through"},
};

const Table playback_table = {"playback", sizeof(PlaybackSpec), FIELDS(playback_fields),
                              .shorthand = "name"};

bool choice_read(Reader *reader, json_object *json, void *member) {
    Choice *choice = member;
    choice->is_index = json_object_is_type(json, json_type_int) && json_object_get_int(json) >= 0;
    if (!choice->is_index && !json_object_is_type(json, json_type_string)) {
        return READER_MISMATCH(reader, "a name or an index from 0", json);
    }
    const char *text = json_object_get_string(json);
    choice->text = text ? arena_copy_string(reader->arena, text) : NULL;
    return choice->text || FAIL_MEMORY(reader->error);
}

bool choice_matches_name(const Choice *choice, const char *name) {
    return choice->text && !choice->is_index && name[0] && strcmp(choice->text, name) == 0;
}

size_t choice_index(const Choice *choice) {
    const char *text = choice->text;
    return text[0] && !text[strspn(text, "0123456789")] ? strtoul(text, NULL, 10) : SIZE_MAX;
}
