// The text may be cut off or broken, so it is scanned for keys rather than parsed.
#include "batch/plan/sniff.h"

#include "base/files/confine.h"
#include "base/files/text.h"
#include "base/suggestion.h"
#include "scene/keys/scene_spec.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define SPACE " \t\r\n"

typedef struct {
    size_t own, foreign; // Top-level keys that speak for a scene, and against one.
    bool has_object;     // A top-level list has an item that is a scene's shape or model.
    bool has_drawn_key;  // There is a "shape" or a "model" at any depth.

    int depth;
    bool in_objects; // The current top-level key is "objects", or nearly.
    bool in_list;    // Its value is a list.
    bool item_is_drawn, item_is_foreign;
} Evidence;

// Skips white space and comments.
static const char *skip_space(const char *at) {
    for (at += strspn(at, SPACE); at[0] == '/' && (at[1] == '/' || at[1] == '*');
         at += strspn(at, SPACE)) {
        const char *closer = at[1] == '/' ? "\n" : "*/";
        const char *end = strstr(at + 2, closer);
        at = end ? end + strlen(closer) : strchr(at, '\0');
    }
    return at;
}

// Reads a string or a bare word, and returns its end. A string ends with its line at the latest, so
// that a lost quote does not hide the rest of the text.
static const char *read_word(const char *at, char *word, size_t size) {
    const bool quoted = *at == '"' || *at == '\'';
    const char *start = at + quoted;
    const char *end = quoted ? start : at + 1 + strcspn(at + 1, SPACE "{}[]:,\"/");
    while (quoted && *end && *end != *at && *end != '\n') {
        end += end[0] == '\\' && end[1] ? 2 : 1;
    }
    snprintf(word, size, "%.*s", (int)(end - start), start);
    return end + (quoted && *end);
}

// Returns the field that `key` names or is a slip of the finger away from, or NULL.
static const Field *nearest_field(const char *key) {
    const size_t length = strlen(key);
    const size_t slips = length >= 6 ? 2 : 1;
    Suggestion suggestion = {.word = key};
    for (size_t i = 0; i < scene_table.field_count; i++) {
        const char *name = scene_table.fields[i].name;
        if (strlen(name) <= length + slips && length <= strlen(name) + slips) {
            suggestion_offer(&suggestion, name);
        }
    }
    return suggestion.best && suggestion.distance <= slips
               ? table_find(&scene_table, suggestion.best, ~0U)
               : NULL;
}

// Whether the text starts as a value of the field would.
static bool value_suits(const Field *field, const char *value) {
    switch (field->type) {
    case FIELD_LIST:
        return *value == '[' && strchr("{]", *skip_space(value + 1));
    case FIELD_RECORD:
    case FIELD_OPTIONAL:
        return *value == '{' || (field->table->shorthand && *value != '[');
    case FIELD_NAMED:
    case FIELD_CUSTOM:
        return *value == '{';
    default:
        return true;
    }
}

static void weigh_top_key(Evidence *evidence, const char *key, const char *value) {
    const Field *field = nearest_field(key);
    const bool suits = field && value_suits(field, value);
    // All sorts of files have a version, a description or a $schema, so those count for nothing.
    const bool is_common = field && (field->type == FIELD_TEXT || field->type == FIELD_INTEGER);
    evidence->own += suits && !is_common;
    evidence->foreign += !suits && !table_find(&scene_table, key, ~0U) && !strchr(key, '\\');
    evidence->in_objects = field && field->table == &object_table;
    evidence->in_list = *value == '[';
}

static void weigh_key(Evidence *evidence, const char *key, const char *value) {
    const Field *field = table_find(&object_table, key, ~0U);
    const bool is_drawn = field && field->flags & KEY_SELECTS && (*value == '"' || *value == '\'');
    evidence->has_drawn_key |= is_drawn;
    if (evidence->depth == 1) {
        weigh_top_key(evidence, key, value);
    } else if (evidence->depth == 3 && evidence->in_list) {
        evidence->item_is_drawn |=
            is_drawn || (evidence->in_objects && field && field->table == &object_table);
        evidence->item_is_foreign |= !field && !evidence->in_objects;
    }
}

static void close_bracket(Evidence *evidence) {
    if (evidence->depth-- == 3) {
        evidence->has_object |= evidence->item_is_drawn && !evidence->item_is_foreign;
        evidence->item_is_drawn = evidence->item_is_foreign = false;
    }
}

static Evidence gather(const char *at) {
    Evidence evidence = {0};
    while (*at) {
        if (!strchr("{}[]:,", *at)) {
            char word[64];
            at = skip_space(read_word(at, word, sizeof word));
            if (*at == ':') {
                weigh_key(&evidence, word, skip_space(at + 1));
            }
            continue;
        }
        if (*at == '}' || *at == ']') {
            close_bracket(&evidence);
        }
        evidence.depth += *at == '{' || *at == '[';
        at = skip_space(at + 1);
    }
    return evidence;
}

static bool is_valid_json(const char *text) {
    json_object *root = NULL;
    Error ignored;
    const bool valid = json_parse(text, "", &root, &ignored);
    json_object_put(root);
    return valid;
}

bool sniff_text_may_be_scene(const char *text, bool is_whole) {
    const char *start = skip_space(text);
    if (*start != '{' && *start != '[') {
        return !is_whole || !is_valid_json(text);
    }
    const Evidence evidence = gather(start);
    if (*start == '{' && (evidence.own >= evidence.foreign || evidence.has_object)) {
        return true;
    }
    // A lost or mistyped bracket puts keys at the wrong depth, so the counts of broken text mean
    // little, and any sign of a scene is enough.
    return is_whole && (evidence.own > 0 || evidence.has_drawn_key) && !is_valid_json(text);
}

// Keeps only ASCII, which is all that keys need. That drops byte-order marks and decodes UTF-16.
static void keep_ascii(char *text, size_t size) {
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        if (text[i] && (unsigned char)text[i] < 0x80) {
            text[kept++] = (char)(text[i] == '\r' ? '\n' : text[i]);
        }
    }
    text[kept] = '\0';
}

bool sniff_may_be_scene(const char *path) {
    // Opening a pipe would disturb its writer.
    struct stat status;
    const int descriptor = confine_stat(path, &status) && S_ISREG(status.st_mode)
                               ? confine_open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY)
                               : -1;
    if (descriptor < 0) {
        return true;
    }
    char text[SNIFF_SIZE + 1];
    const ssize_t size = read(descriptor, text, SNIFF_SIZE);
    close(descriptor);
    if (size <= 0) {
        return true;
    }
    keep_ascii(text, (size_t)size);
    text_blank_fence(text);
    return sniff_text_may_be_scene(text, size >= status.st_size);
}
