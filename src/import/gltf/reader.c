#include "import/gltf/reader.h"

#include "base/suggestion.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// The memory budget that each byte of input adds. A compressed triangle can take less than a byte
// in the file, and over 200 bytes in a flat-shaded mesh.
enum { BUDGET_PER_INPUT_BYTE = 1024 };
#define MAX_MEMORY_BUDGET ((size_t)16 << 30)

// Finds the JSON path from `at` to `wanted`. Only errors need a path, so it is searched for on
// demand instead of being tracked while reading.
static bool find_path(const json_object *at, const json_object *wanted, Buffer *path) {
    if (at == wanted) {
        return true;
    }
    const size_t mark = path->size;
    for (size_t i = 0; i < json_count(at); i++) {
        buffer_printf(path, "[%zu]", i);
        if (find_path(json_object_array_get_idx(at, i), wanted, path)) {
            return true;
        }
        buffer_truncate(path, mark);
    }
    if (json_object_is_type(at, json_type_object)) {
        json_object_iter entry;
        json_object_object_foreachC(at, entry) {
            buffer_printf(path, "%s%s", mark ? "." : "", entry.key);
            if (find_path(entry.val, wanted, path)) {
                return true;
            }
            buffer_truncate(path, mark);
        }
    }
    return false;
}

void gltf_fail(Gltf *gltf, const json_object *object, const char *key, const char *format, ...) {
    if (gltf->failed) {
        return;
    }
    gltf->failed = true;
    char cause[sizeof gltf->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set(gltf->error, STATUS_INPUT, "%s", cause);

    Buffer path = {0};
    if (object && find_path(gltf->root, object, &path) && key) {
        buffer_printf(&path, "%s%s", path.size ? "." : "", key);
    }
    TextLocation place = {0};
    if (path.size > 0) {
        error_prefix(gltf->error, "%s", path.data);
        place = gltf->glb.data ? place : json_locate(gltf->text.data, path.data);
    }
    if (place.line > 0) {
        error_prefix(gltf->error, "%s:%zu:%zu", gltf->path, place.line, place.column);
    } else {
        error_prefix(gltf->error, "%s", gltf->path);
    }
    buffer_free(&path);
}

static void fail_out_of_memory(Gltf *gltf) {
    gltf_fail(gltf, NULL, NULL, "out of memory");
}

void gltf_warn(Gltf *gltf, const char *format, ...) {
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    Buffer line = {0};
    buffer_printf(&line, "%s: %s", gltf->path, cause);
    Strings *lines = &gltf->warnings->lines;
    if (line.failed ||
        !(strings_contain(lines, line.data) || strings_add(lines, "%s", line.data))) {
        fail_out_of_memory(gltf);
    }
    buffer_free(&line);
}

void gltf_add_budget(Gltf *gltf, size_t size) {
    const size_t memory_budget = gltf->memory_budget + size * BUDGET_PER_INPUT_BYTE;
    gltf->memory_budget = memory_budget < MAX_MEMORY_BUDGET ? memory_budget : MAX_MEMORY_BUDGET;
}

void *gltf_alloc(Gltf *gltf, Arena *arena, size_t count, size_t item_size) {
    if (item_size > 0 && count > gltf->memory_budget / item_size) {
        gltf_fail(gltf, NULL, NULL,
                  "describes far more data than it holds; the limit is 256 MiB plus %d times the "
                  "size of its files, up to 16 GiB",
                  BUDGET_PER_INPUT_BYTE);
    }
    if (gltf->failed) {
        return NULL;
    }
    const size_t size = count * item_size;
    gltf->memory_budget -= size;
    void *memory = arena ? arena_alloc(arena, size, 1) : calloc(size ? size : 1, 1);
    if (!memory) {
        fail_out_of_memory(gltf);
    }
    return memory;
}

const PropertySet *gltf_keep_properties(Gltf *gltf, GltfAnimated animated, const PropertySet *set) {
    return animated.set
               ? memcpy(&gltf->model->hierarchy.property_sets[animated.set - 1], set, sizeof *set)
               : NULL;
}

static json_object *typed_member(Gltf *gltf, const json_object *object, const char *key,
                                 json_type type, const char *expected) {
    json_object *member = json_member(object, key);
    if (member && !json_object_is_type(member, type)) {
        gltf_fail(gltf, member, NULL, "expected %s", expected);
        return NULL;
    }
    return member;
}

json_object *gltf_object(Gltf *gltf, const json_object *object, const char *key) {
    return typed_member(gltf, object, key, json_type_object, "an object, {...}");
}

json_object *gltf_array(Gltf *gltf, const json_object *object, const char *key) {
    return typed_member(gltf, object, key, json_type_array, "a list, [...]");
}

json_object *gltf_extension(Gltf *gltf, const json_object *object, const char *name) {
    return gltf_object(gltf, gltf_object(gltf, object, "extensions"), name);
}

const char *gltf_string(Gltf *gltf, const json_object *object, const char *key) {
    return json_object_get_string(typed_member(gltf, object, key, json_type_string, "a string"));
}

bool gltf_bool(Gltf *gltf, const json_object *object, const char *key) {
    return json_object_get_boolean(
        typed_member(gltf, object, key, json_type_boolean, "true or false"));
}

static bool is_float(const json_object *value) {
    return json_is_number(value) && fabs(json_object_get_double(value)) <= FLT_MAX;
}

float gltf_number(Gltf *gltf, const json_object *object, const char *key, float fallback) {
    const json_object *member = json_member(object, key);
    if (member && !is_float(member)) {
        gltf_fail(gltf, member, NULL, "expected a finite number");
        return fallback;
    }
    return member ? (float)json_object_get_double(member) : fallback;
}

bool gltf_numbers(Gltf *gltf, const json_object *object, const char *key, float *numbers,
                  size_t count) {
    const json_object *array = gltf_array(gltf, object, key);
    bool valid = json_count(array) == count;
    for (size_t i = 0; valid && i < count; i++) {
        const json_object *item = json_object_array_get_idx(array, i);
        valid = is_float(item);
        numbers[i] = valid ? (float)json_object_get_double(item) : 0;
    }
    return array && (valid || GLTF_FAIL(gltf, array, NULL, "expected %zu finite numbers", count));
}

// Returns NO_ITEM unless the value is a non-negative integer below 2^40.
static size_t parse_size(const json_object *value) {
    const double number = json_is_number(value) ? json_object_get_double(value) : -1;
    return number >= 0 && number < 0x1p40 && number == floor(number) ? (size_t)number : NO_ITEM;
}

size_t gltf_size(Gltf *gltf, const json_object *object, const char *key, size_t fallback) {
    const json_object *member = json_member(object, key);
    const size_t size = parse_size(member);
    if (member && size == NO_ITEM) {
        gltf_fail(gltf, member, NULL, "expected a whole number from 0, below 2^40");
    }
    return size == NO_ITEM ? fallback : size;
}

int gltf_enum(Gltf *gltf, const json_object *object, const char *key, const char *const *names) {
    Suggestion suggestion = {.word = gltf_string(gltf, object, key)};
    if (!suggestion.word) {
        return 0;
    }
    for (int i = 0; names[i]; i++) {
        if (strcmp(names[i], suggestion.word) == 0) {
            return i;
        }
    }
    if (!gltf->failed) {
        for (int i = 0; names[i]; i++) {
            suggestion_offer(&suggestion, names[i]);
        }
        gltf_fail(gltf, object, key, "\"%.60s\" is not known", suggestion.word);
        suggestion_explain(&suggestion, gltf->error);
    }
    return 0;
}

const char *gltf_name(Gltf *gltf, const json_object *object) {
    const char *name = gltf_string(gltf, object, "name");
    char *copy = name ? gltf_alloc_in_model(gltf, strlen(name) + 1, 1) : NULL;
    return copy ? memcpy(copy, name, strlen(name) + 1) : "";
}

bool gltf_require(Gltf *gltf, const json_object *object, const char *key) {
    return json_member(object, key) || GLTF_FAIL(gltf, object, NULL, "\"%s\" is missing", key);
}

size_t gltf_count(Gltf *gltf, const char *list) {
    return json_count(gltf_array(gltf, gltf->root, list));
}

json_object *gltf_at(Gltf *gltf, const json_object *array, size_t index) {
    json_object *item = index < json_count(array) ? json_object_array_get_idx(array, index) : NULL;
    if (!json_object_is_type(item, json_type_object)) {
        gltf_fail(gltf, item ? item : array, NULL, "expected an object, {...}");
        return NULL;
    }
    return item;
}

json_object *gltf_item(Gltf *gltf, const char *list, size_t index) {
    return gltf_at(gltf, json_member(gltf->root, list), index);
}

static size_t checked_index(Gltf *gltf, const json_object *value, const json_object *place,
                            size_t count, const char *what) {
    const size_t index = parse_size(value);
    if (index == NO_ITEM) {
        gltf_fail(gltf, place, NULL, "expected an index into \"%s\"", what);
    } else if (index >= count) {
        gltf_fail(gltf, place, NULL, "there is no %s[%zu]; the file has %zu", what, index, count);
    }
    return index < count ? index : NO_ITEM;
}

size_t gltf_index_among(Gltf *gltf, const json_object *object, const char *key, size_t count,
                        const char *what) {
    const json_object *member = json_member(object, key);
    return member ? checked_index(gltf, member, member, count, what) : NO_ITEM;
}

size_t gltf_index(Gltf *gltf, const json_object *object, const char *key, const char *list) {
    return gltf_index_among(gltf, object, key, gltf_count(gltf, list), list);
}

size_t gltf_index_at(Gltf *gltf, const json_object *array, size_t at, size_t count,
                     const char *what) {
    const json_object *item = json_object_array_get_idx(array, at);
    return checked_index(gltf, item, item ? item : array, count, what);
}
