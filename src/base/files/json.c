#include "base/files/json.h"

#include "base/array.h"
#include "base/files/text.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static TextLocation location_of(const char *text, const char *at) {
    TextLocation location = {1, 1};
    for (; text < at; text++) {
        if (*text == '\n') {
            location = (TextLocation){location.line + 1, 1};
        } else {
            location.column += (*text & 0xc0) != 0x80;
        }
    }
    return location;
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
    size_t duplicate_count;
    const char *wanted;    // a path to look for, or NULL
    const char *found;     // the best match for `wanted` so far
    size_t found_length;   // the length of the path of `found`
    const char *malformed; // the first byte in a string that is not UTF-8
} Scanner;

static void skip_separators(Scanner *scanner) {
    for (;;) {
        scanner->at += strspn(scanner->at, " \t\r\n\f\v,:");
        if (strncmp(scanner->at, "//", 2) == 0) {
            scanner->at += strcspn(scanner->at, "\n");
        } else if (strncmp(scanner->at, "/*", 2) == 0) {
            const char *end = strstr(scanner->at + 2, "*/");
            scanner->at = end ? end + 2 : strchr(scanner->at, '\0');
        } else {
            return;
        }
    }
}

static Key skip_string(Scanner *scanner) {
    const char quote = *scanner->at++;
    Key inside = {.start = scanner->at};
    while (*scanner->at && *scanner->at != quote) {
        const size_t length = *scanner->at & 0x80 ? text_character_length(scanner->at) : 1;
        if (length == 0 && !scanner->malformed) {
            scanner->malformed = scanner->at;
        }
        scanner->at += scanner->at[0] == '\\' && scanner->at[1] ? 2 : length + (length == 0);
    }
    inside.length = (size_t)(scanner->at - inside.start);
    scanner->at += *scanner->at != '\0';
    return inside;
}

static int compare_key_text(const Key *a, const Key *b) {
    return a->length != b->length ? COMPARE(a->length, b->length)
                                  : memcmp(a->start, b->start, a->length);
}

static int compare_keys(const void *a, const void *b) {
    const int order = compare_key_text(a, b);
    return order ? order : COMPARE(((const Key *)a)->start, ((const Key *)b)->start);
}

// Pops the keys of an object that has ended, and records the first duplicate among them.
static void pop_keys(Scanner *scanner, size_t first) {
    if (scanner->keys.count > first + 1) {
        Key *keys = scanner->keys.items;
        array_sort(keys + first, scanner->keys.count - first, sizeof *keys, compare_keys);
        for (size_t i = first + 1; i < scanner->keys.count; i++) {
            if (compare_key_text(&keys[i - 1], &keys[i]) == 0 && scanner->duplicate_count++ == 0) {
                scanner->duplicate = keys[i];
            }
        }
    }
    scanner->keys.count = first;
}

// Returns whether the current path is a better match for `wanted` than the best so far. Keys match
// in any letter case, but an exact match wins a tie.
static bool is_better_match(const Scanner *scanner) {
    const char *path = buffer_text(&scanner->path);
    const size_t length = strlen(path);
    return length >= scanner->found_length && strncasecmp(scanner->wanted, path, length) == 0 &&
           strchr(".[", scanner->wanted[length]) &&
           (length > scanner->found_length || json_path_within(scanner->wanted, path));
}

static void scan_value(Scanner *scanner);

static void scan_members(Scanner *scanner, bool is_object) {
    const size_t parent = scanner->path.size;
    const size_t first_key = scanner->keys.count;
    scanner->at++;
    for (size_t index = 0; skip_separators(scanner), *scanner->at && !strchr("]}", *scanner->at);
         index++) {
        const char *start = scanner->at;
        if (is_object) {
            const Key key = skip_string(scanner);
            scanner->path.failed |= !ARRAY_PUSH(&scanner->keys, key);
            buffer_append(&scanner->path, ".", parent > 0);
            buffer_append(&scanner->path, key.start, key.length);
        } else if (scanner->wanted) {
            buffer_printf(&scanner->path, "[%zu]", index);
        }
        if (scanner->wanted && is_better_match(scanner)) {
            scanner->found_length = scanner->path.size;
            scanner->found = start;
        }
        scan_value(scanner);
        buffer_truncate(&scanner->path, parent);
    }
    scanner->at += *scanner->at != '\0';
    pop_keys(scanner, first_key);
}

static void scan_value(Scanner *scanner) {
    skip_separators(scanner);
    if (*scanner->at == '{' || *scanner->at == '[') {
        scan_members(scanner, *scanner->at == '{');
    } else if (*scanner->at == '"' || *scanner->at == '\'') {
        skip_string(scanner);
    } else if (*scanner->at) {
        scanner->at += 1 + strcspn(scanner->at + 1, " \t\r\n,]}/");
    }
}

// Returns false when memory runs out.
static bool scan_text(Scanner *scanner) {
    scan_value(scanner);
    skip_separators(scanner);
    const bool ok = !scanner->path.failed;
    buffer_free(&scanner->path);
    free(scanner->keys.items);
    return ok;
}

static const char *describe_parse_error(enum json_tokener_error code) {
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
    const TextLocation location = location_of(text, at);
    return FAIL(error, STATUS_INPUT, "%s:%zu:%zu: %s", name, location.line, location.column, cause);
}

static bool check_duplicates_and_end(const char *text, const char *name, JsonDuplicates *allowed,
                                     Error *error) {
    Scanner scanner = {.at = text};
    if (!scan_text(&scanner)) {
        return FAIL_MEMORY(error);
    }
    if (scanner.duplicate.start && allowed) {
        *allowed = (JsonDuplicates){scanner.duplicate_count, scanner.duplicate.start,
                                    (int)scanner.duplicate.length,
                                    location_of(text, scanner.duplicate.start - 1)};
    } else if (scanner.duplicate.start) {
        fail_at(text, scanner.duplicate.start - 1, name, "duplicate key", error);
        error_append(error, " \"%.*s\"", (int)scanner.duplicate.length, scanner.duplicate.start);
        return false;
    }
    return !*scanner.at || fail_at(text, scanner.at, name, "text after the end of the JSON", error);
}

// Duplicate keys are an error if `allowed` is NULL.
static bool parse(const char *text, const char *name, json_object **root, JsonDuplicates *allowed,
                  Error *error) {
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
        return fail_at(text, text + (end < length ? end : length), name, describe_parse_error(code),
                       error);
    }
    if (!check_duplicates_and_end(text, name, allowed, error)) {
        json_object_put(value);
        return false;
    }
    *root = value;
    return true;
}

bool json_parse(const char *text, const char *name, json_object **root, Error *error) {
    return parse(text, name, root, NULL, error);
}

bool json_parse_with_duplicates(const char *text, const char *name, json_object **root,
                                JsonDuplicates *duplicates, Error *error) {
    *duplicates = (JsonDuplicates){0};
    return parse(text, name, root, duplicates, error);
}

bool json_check_encoding(const char *text, const char *name, Error *error) {
    Scanner scanner = {.at = text};
    if (!scan_text(&scanner)) {
        return FAIL_MEMORY(error);
    }
    return !scanner.malformed ||
           fail_at(text, scanner.malformed, name,
                   "this text is in another encoding; save the file as UTF-8", error);
}

TextLocation json_locate(const char *text, const char *path) {
    Scanner scanner = {.at = text, .wanted = path};
    return scan_text(&scanner) && scanner.found ? location_of(text, scanner.found)
                                                : (TextLocation){0};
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
