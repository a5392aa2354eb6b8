#include "scene/schema/value.h"

#include "image/srgb.h"
#include "scene/schema/color_names.h"
#include "scene/schema/hints.h"

#include <stdlib.h>
#include <string.h>

void value_mismatch(const char *expected, json_object *json, Error *error) {
    const char *text = json_object_to_json_string_ext(json, JSON_C_TO_STRING_PLAIN |
                                                                JSON_C_TO_STRING_NOSLASHESCAPE);
    text = text ? text : "this";
    error_set(error, STATUS_INPUT, "expected %s, not %.60s%s", expected, text,
              strlen(text) > 60 ? "..." : "");
}

static void describe_numbers(const Field *field, Buffer *out) {
    const bool is_integer = field->type == FIELD_INTEGER;
    if (field->count == 0) {
        buffer_append_text(out, is_integer ? "a whole number" : "a number");
    } else {
        buffer_printf(out, "%sa list of %d %snumbers",
                      field->flags & KEY_BROADCAST ? "a number or " : "", field->count,
                      is_integer ? "whole " : "");
    }
    if (field->flags & KEY_POSITIVE) {
        buffer_append_text(out, " above 0");
        if (field->min < field->max) {
            buffer_printf(out, ", up to %.9g", field->max);
        }
    } else if (field->min < field->max && field->max < NUMBER_LIMIT) {
        buffer_printf(out, " from %.9g to %.9g", field->min, field->max);
    } else if (field->min < field->max) {
        buffer_printf(out, " from %.9g up", field->min);
    }
    buffer_append_text(out, field->flags & KEY_NONZERO ? ", not all 0" : "");
    if (field->choices) {
        buffer_printf(out, ", or \"%s\"", field->choices[0]);
    }
}

void value_describe(const Field *field, Buffer *out) {
    buffer_append_text(out, field->flags & KEY_ARRAY ? "a list, each item " : "");
    switch (field->type) {
    case FIELD_BOOL:
        buffer_append_text(out, "true or false");
        break;
    case FIELD_COLOR:
    case FIELD_BACKGROUND:
        buffer_append_text(out, "a colour");
        buffer_append_text(out, field->type == FIELD_BACKGROUND ? " or \"transparent\"" : "");
        break;
    case FIELD_ENUM:
        for (const char *const *word = field->choices; *word; word++) {
            buffer_printf(out, "%s\"%s\"",
                          word == field->choices ? ""
                          : word[1]              ? ", "
                                                 : " or ",
                          *word);
        }
        break;
    case FIELD_CUSTOM:
        buffer_append_text(out, field->accepts);
        break;
    case FIELD_TEXT:
        buffer_append_text(out, "a string");
        break;
    case FIELD_FILE:
        buffer_append_text(out, "a file name");
        break;
    default:
        describe_numbers(field, out);
    }
}

// Also accepts a number in a string, because spreadsheets and templates often quote numbers.
static bool get_number(json_object *json, double *number) {
    if (!json_object_is_type(json, json_type_string)) {
        *number = json_object_get_double(json);
        return json_is_number(json);
    }
    const char *text = json_object_get_string(json);
    char *end = NULL;
    *number = strtod(text, &end);
    return end != text && !end[strspn(end, " ")] && !text[strspn(text, " +-.0123456789eE")];
}

bool value_read_number(json_object *json, double *number, Error *error) {
    if (!get_number(json, number) || !(fabs(*number) <= NUMBER_LIMIT)) {
        value_mismatch(json_is_number(json) ? "a finite number within 1e15" : "a number", json,
                       error);
        return false;
    }
    return true;
}

static bool read_enum(const char *const *choices, json_object *json, int *index, Error *error) {
    if (!json_object_is_type(json, json_type_string)) {
        value_mismatch("a word in quotes", json, error);
        error_append(error, "; for example \"%s\"", choices[0]);
        return false;
    }
    Suggestion suggestion = {.word = json_object_get_string(json)};
    for (*index = 0; choices[*index]; ++*index) {
        if (strcasecmp(choices[*index], suggestion.word) == 0) {
            return true;
        }
        hints_offer(&suggestion, choices[*index]);
    }
    error_set(error, STATUS_INPUT, "unknown value \"%.60s\"", suggestion.word);
    suggestion_explain(&suggestion, error);
    return false;
}

static bool is_keyword(json_object *json, const char *word) {
    return json_object_is_type(json, json_type_string) &&
           strcasecmp(json_object_get_string(json), word) == 0;
}

static bool in_range(const Field *field, double number) {
    return fabs(number) <= NUMBER_LIMIT &&
           (field->min == field->max || (number >= field->min && number <= field->max)) &&
           (!(field->flags & KEY_POSITIVE) || (float)number > 0) &&
           (field->type != FIELD_INTEGER || number == floor(number));
}

static bool read_numbers(const Field *field, json_object *json, Value *value) {
    const int width = field_width(field);
    double number = 0;
    const bool single = get_number(json, &number) && (width == 1 || field->flags & KEY_BROADCAST);
    if (!single && (width == 1 || json_count(json) != (size_t)width)) {
        return false;
    }
    bool any = false;
    for (int i = 0; i < width; i++) {
        json_object *item = single ? json : json_object_array_get_idx(json, (size_t)i);
        if (!get_number(item, &number) || !in_range(field, number)) {
            return false;
        }
        value->v[i] = (float)number;
        any |= value->v[i] != 0;
    }
    return any || !(field->flags & KEY_NONZERO);
}

// Strings such as "255" and "000080" are treated as hex colours that lack their #, not as grey
// levels.
static bool looks_hexadecimal(json_object *json) {
    const char *text =
        json_object_is_type(json, json_type_string) ? json_object_get_string(json) : "";
    const size_t digits = strspn(text, "0123456789abcdefABCDEF");
    return text[0] == '#' || (!text[digits] && digits >= 3);
}

static const NamedColor *named_color(json_object *json) {
    return json_object_is_type(json, json_type_string)
               ? named_color_find(json_object_get_string(json))
               : NULL;
}

static Value srgb_value(unsigned long bits, unsigned long channel_bits) {
    const unsigned long max_value = (1UL << channel_bits) - 1;
    Value value = {.v[3] = 1};
    for (unsigned long i = 0; i < 3; i++) {
        value.v[i] =
            srgb_to_linear((float)(bits >> (2 - i) * channel_bits & max_value) / (float)max_value);
    }
    return value;
}

// Sets the fourth component to 1 if the colour was written in sRGB, as a name or in hex notation.
static bool read_color(json_object *json, Value *value) {
    const NamedColor *named = named_color(json);
    if (named) {
        *value = srgb_value(named->rgb, 8);
        return true;
    }
    if (!looks_hexadecimal(json)) {
        const Field linear = {.type = FIELD_COLOR, .flags = KEY_BROADCAST, .max = NUMBER_LIMIT};
        return read_numbers(&linear, json, value);
    }
    const char *text = json_object_get_string(json);
    const size_t digits = text[0] == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if ((digits != 3 && digits != 6) || text[digits + 1]) {
        return false;
    }
    *value = srgb_value(strtoul(text + 1, NULL, 16), digits / 3 * 4);
    return true;
}

// Where either a number or a colour is allowed, "100" is far more likely to be a number, whereas
// "000080" is more likely to be a colour.
static bool looks_decimal(json_object *json) {
    const char *text = json_object_get_string(json);
    const size_t digits = strspn(text, "0123456789");
    return !text[digits] && text[0] != '0' && digits != 6;
}

static bool read_non_enum(const Field *field, json_object *json, Value *value) {
    if (field->flags & KEY_ANY_TYPE && json_object_is_type(json, json_type_boolean)) {
        value->v[0] = value->v[1] = value->v[2] = (float)json_object_get_boolean(json);
        return true;
    }
    if (field->flags & KEY_ANY_TYPE &&
        (named_color(json) || (looks_hexadecimal(json) && !looks_decimal(json)))) {
        return read_color(json, value);
    }
    switch (field->type) {
    case FIELD_BOOL:
        value->v[0] = (float)json_object_get_boolean(json);
        return json_object_is_type(json, json_type_boolean);
    case FIELD_BACKGROUND:
        if (is_keyword(json, "transparent")) {
            value->v[3] = -1;
            return true;
        }
        return read_color(json, value);
    case FIELD_COLOR:
        return read_color(json, value);
    default:
        return (field->choices && is_keyword(json, field->choices[0])) ||
               read_numbers(field, json, value);
    }
}

static void explain_color(json_object *json, Error *error) {
    Suggestion names = {.word = json_object_get_string(json)};
    const bool is_word = json_object_is_type(json, json_type_string) && !looks_hexadecimal(json);
    for (size_t i = 0; is_word && i < named_color_count; i++) {
        suggestion_offer(&names, named_colors[i].name);
    }
    error_append(error,
                 "; a colour is a CSS name, \"#rrggbb\", or [r, g, b] or one number, from 0 up");
    if (names.best) {
        suggestion_explain(&names, error);
    }
}

bool value_read(const Field *field, json_object *json, Value *value, Error *error) {
    *value = (Value){0};
    if (field->type == FIELD_ENUM) {
        int index = 0;
        const bool known = read_enum(field->choices, json, &index, error);
        value->v[0] = (float)index;
        return known;
    }
    if (read_non_enum(field, json, value)) {
        return true;
    }
    Buffer expected = {0};
    value_describe(field, &expected);
    value_mismatch(buffer_text(&expected), json, error);
    buffer_free(&expected);
    if (field->type == FIELD_COLOR || field->type == FIELD_BACKGROUND) {
        explain_color(json, error);
    }
    return false;
}

void value_store(const Field *field, Value value, void *record) {
    char *member = (char *)record + field->offset;
    const bool is_integer =
        field->type == FIELD_BOOL || field->type == FIELD_INTEGER || field->type == FIELD_ENUM;
    for (int i = 0; i < field_width(field); i++) {
        if (is_integer) {
            ((int *)member)[i] = (int)value.v[i];
        } else {
            ((float *)member)[i] = value.v[i];
        }
    }
}
