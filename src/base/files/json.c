#include "base/files/json.h"

#include "base/array.h"
#include "base/files/text.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static TextPlace place_of(const char *text, const char *at) {
    TextPlace place = {1, 1};
    for (; text < at; text++) {
        if (*text == '\n') {
            place = (TextPlace){place.line + 1, 1};
        } else {
            place.column += (*text & 0xc0) != 0x80;
        }
    }
    return place;
}

typedef struct {
    const char *start;
    size_t length;
} Key;

// Scans text that json-c has already accepted, and tracks the path of the current value.
typedef struct {
    const char *at;
    Buffer path;
    ARRAY(Key) keys; // the keys of all the objects that enclose the cursor
    Key duplicate;
    const char *wanted;    // a path to look for, or NULL
    const char *found;     // the best match for `wanted` so far
    size_t found_length;   // the length of the path of `found`
    const char *malformed; // the first byte in a string that is not UTF-8
} Walk;

static void skip_blanks(Walk *walk) {
    for (;;) {
        walk->at += strspn(walk->at, " \t\r\n\f\v,:");
        if (strncmp(walk->at, "//", 2) == 0) {
            walk->at += strcspn(walk->at, "\n");
        } else if (strncmp(walk->at, "/*", 2) == 0) {
            const char *end = strstr(walk->at + 2, "*/");
            walk->at = end ? end + 2 : strchr(walk->at, '\0');
        } else {
            return;
        }
    }
}

static Key skip_string(Walk *walk) {
    const char quote = *walk->at++;
    Key inside = {.start = walk->at};
    while (*walk->at && *walk->at != quote) {
        const size_t length = *walk->at & 0x80 ? text_character_length(walk->at) : 1;
        if (length == 0 && !walk->malformed) {
            walk->malformed = walk->at;
        }
        walk->at += walk->at[0] == '\\' && walk->at[1] ? 2 : length + (length == 0);
    }
    inside.length = (size_t)(walk->at - inside.start);
    walk->at += *walk->at != '\0';
    return inside;
}

static int compare_spelling(const Key *a, const Key *b) {
    return a->length != b->length ? COMPARE(a->length, b->length)
                                  : memcmp(a->start, b->start, a->length);
}

static int compare_keys(const void *a, const void *b) {
    const int order = compare_spelling(a, b);
    return order ? order : COMPARE(((const Key *)a)->start, ((const Key *)b)->start);
}

// Pops the keys of an object that has ended, and records the first duplicate among them.
static void close_keys(Walk *walk, size_t first) {
    if (walk->keys.count > first + 1) {
        Key *keys = walk->keys.items;
        array_sort(keys + first, walk->keys.count - first, sizeof *keys, compare_keys);
        for (size_t i = first + 1; i < walk->keys.count && !walk->duplicate.start; i++) {
            if (compare_spelling(&keys[i - 1], &keys[i]) == 0) {
                walk->duplicate = keys[i];
            }
        }
    }
    walk->keys.count = first;
}

// Returns whether the current path is a better match for `wanted` than the best so far. Keys match
// in any letter case, but an exact match wins a tie.
static bool is_nearer(const Walk *walk) {
    const char *path = buffer_text(&walk->path);
    const size_t length = strlen(path);
    return length >= walk->found_length && strncasecmp(walk->wanted, path, length) == 0 &&
           strchr(".[", walk->wanted[length]) &&
           (length > walk->found_length || json_path_within(walk->wanted, path));
}

static void walk_value(Walk *walk);

static void walk_members(Walk *walk, bool is_object) {
    const size_t parent = walk->path.size;
    const size_t first_key = walk->keys.count;
    walk->at++;
    for (size_t index = 0; skip_blanks(walk), *walk->at && !strchr("]}", *walk->at); index++) {
        const char *start = walk->at;
        if (is_object) {
            const Key key = skip_string(walk);
            walk->path.failed |= !ARRAY_PUSH(&walk->keys, key);
            buffer_append(&walk->path, ".", parent > 0);
            buffer_append(&walk->path, key.start, key.length);
        } else if (walk->wanted) {
            buffer_printf(&walk->path, "[%zu]", index);
        }
        if (walk->wanted && is_nearer(walk)) {
            walk->found_length = walk->path.size;
            walk->found = start;
        }
        walk_value(walk);
        buffer_truncate(&walk->path, parent);
    }
    walk->at += *walk->at != '\0';
    close_keys(walk, first_key);
}

static void walk_value(Walk *walk) {
    skip_blanks(walk);
    if (*walk->at == '{' || *walk->at == '[') {
        walk_members(walk, *walk->at == '{');
    } else if (*walk->at == '"' || *walk->at == '\'') {
        skip_string(walk);
    } else if (*walk->at) {
        walk->at += 1 + strcspn(walk->at + 1, " \t\r\n,]}/");
    }
}

// Returns false when memory runs out.
static bool walk_text(Walk *walk) {
    walk_value(walk);
    skip_blanks(walk);
    const bool ok = !walk->path.failed;
    buffer_free(&walk->path);
    free(walk->keys.items);
    return ok;
}

static const char *explain(enum json_tokener_error code) {
    switch (code) {
    case json_tokener_continue:
    case json_tokener_error_parse_eof:
        return "the text ends too early; is a closing bracket or quote missing?";
    case json_tokener_error_depth:
        return "nested more than 256 deep";
    case json_tokener_error_parse_array:
        return "expected ',' or ']'";
    case json_tokener_error_parse_object_value_sep:
        return "expected ',' or '}'";
    case json_tokener_error_parse_object_key_name:
        return "expected a key in double quotes";
    case json_tokener_error_parse_object_key_sep:
        return "expected ':' after the key";
    case json_tokener_error_parse_string:
        return "bad escape in a string; write a backslash as \\\\";
    case json_tokener_error_parse_number:
        return "malformed number";
    default:
        return "expected a value: a number, a string in double quotes, true, false, [...] or {...}";
    }
}

static bool fail_at(const char *text, const char *at, const char *name, const char *cause,
                    Error *error) {
    const TextPlace place = place_of(text, at);
    return FAIL(error, STATUS_INPUT, "%s:%zu:%zu: %s", name, place.line, place.column, cause);
}

static bool check_whole(const char *text, const char *name, Error *error) {
    Walk walk = {.at = text};
    if (!walk_text(&walk)) {
        return FAIL_MEMORY(error);
    }
    if (walk.duplicate.start) {
        fail_at(text, walk.duplicate.start - 1, name, "duplicate key", error);
        error_append(error, " \"%.*s\"", (int)walk.duplicate.length, walk.duplicate.start);
        return false;
    }
    return !*walk.at || fail_at(text, walk.at, name, "text after the end of the JSON", error);
}

bool json_parse(const char *text, const char *name, json_object **root, Error *error) {
    *root = NULL;
    const size_t length = strlen(text);
    if (length >= INT_MAX) {
        return FAIL(error, STATUS_INPUT, "%s: JSON text is limited to 2 GiB", name);
    }
    json_tokener *tokener = json_tokener_new_ex(JSON_MAX_DEPTH);
    if (!tokener) {
        return FAIL_MEMORY(error);
    }
    json_object *value = json_tokener_parse_ex(tokener, text, (int)length + 1);
    const enum json_tokener_error code = json_tokener_get_error(tokener);
    const size_t end = json_tokener_get_parse_end(tokener);
    json_tokener_free(tokener);
    if (code != json_tokener_success) {
        return fail_at(text, text + (end < length ? end : length), name, explain(code), error);
    }
    if (!check_whole(text, name, error)) {
        json_object_put(value);
        return false;
    }
    *root = value;
    return true;
}

bool json_check_encoding(const char *text, const char *name, Error *error) {
    Walk walk = {.at = text};
    if (!walk_text(&walk)) {
        return FAIL_MEMORY(error);
    }
    return !walk.malformed ||
           fail_at(text, walk.malformed, name,
                   "this text is in another encoding; save the file as UTF-8", error);
}

TextPlace json_locate(const char *text, const char *path) {
    Walk walk = {.at = text, .wanted = path};
    return walk_text(&walk) && walk.found ? place_of(text, walk.found) : (TextPlace){0};
}

bool json_path_within(const char *path, const char *ancestor) {
    const size_t length = strlen(ancestor);
    return strncmp(path, ancestor, length) == 0 && strchr(".[", path[length]);
}

json_object *json_member(const json_object *object, const char *key) {
    json_object *member = NULL;
    json_object_object_get_ex(object, key, &member);
    return member;
}

bool json_is_number(const json_object *value) {
    return json_object_is_type(value, json_type_int) ||
           json_object_is_type(value, json_type_double);
}

size_t json_count(const json_object *value) {
    return json_object_is_type(value, json_type_array) ? json_object_array_length(value) : 0;
}

void json_write_string(Buffer *out, const char *text) {
    buffer_append_text(out, "\"");
    while (*text) {
        const size_t length = text_character_length(text);
        if (length == 0) {
            buffer_append_text(out, "\\ufffd");
        } else if (*text == '"' || *text == '\\') {
            buffer_printf(out, "\\%c", *text);
        } else if ((unsigned char)*text < ' ') {
            buffer_printf(out, "\\u%04x", *text);
        } else {
            buffer_append(out, text, length);
        }
        text += length ? length : 1;
    }
    buffer_append_text(out, "\"");
}

void json_write_optional(Buffer *out, const char *text) {
    if (text) {
        json_write_string(out, text);
    } else {
        buffer_append_text(out, "null");
    }
}

void json_write_float(Buffer *out, float value) {
    char digits[32] = "null";
    for (int precision = 6; precision <= 9 && isfinite(value); precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value == 0 ? 0.0 : (double)value);
        if (strtof(digits, NULL) == value) {
            break;
        }
    }
    buffer_append_text(out, digits);
}

void json_write_floats(Buffer *out, const float *values, size_t count) {
    buffer_append_text(out, "[");
    for (size_t i = 0; i < count; i++) {
        buffer_append_text(out, i ? ", " : "");
        json_write_float(out, values[i]);
    }
    buffer_append_text(out, "]");
}
