#include "import/assimp/rig/fbx_syntax.h"

#include "base/array.h"

#include <ctype.h>
#include <isa-l/igzip_lib.h>
#include <string.h>

enum { BINARY_HEADER_SIZE = 27, MAX_DEFLATE_RATIO = 1032 };

typedef struct {
    const char *start, *at, *end;
    size_t word_size; // of a binary element's offset and counts
    Arena *arena;
    Error *error;
    ARRAY(FbxValue) values; // of the element that is being read
} Parser;

#define BROKEN(parser, cause)                                                                      \
    FAIL((parser)->error, STATUS_INPUT, "byte %td: %s", (parser)->at - (parser)->start, cause)

bool fbx_is_binary(const Buffer *file) {
    return file->size >= BINARY_HEADER_SIZE && memcmp(file->data, "Kaydara FBX Binary", 18) == 0;
}

int fbx_version(const Buffer *file) {
    if (fbx_is_binary(file)) {
        int32_t version;
        memcpy(&version, file->data + BINARY_HEADER_SIZE - sizeof version, sizeof version);
        return version;
    }
    const char *key = strstr(buffer_text(file), "FBXVersion:");
    const long version = key ? strtol(key + strlen("FBXVersion:"), NULL, 10) : 0;
    return version > 0 && version < INT32_MAX ? (int)version : 0;
}

static bool copy_text(Parser *parser, const char *from, size_t length, const char **text) {
    char *copy = arena_alloc(parser->arena, length + 1, 1);
    *text = copy ? memcpy(copy, from, length) : NULL;
    return copy || FAIL_MEMORY(parser->error);
}

// Appends an element, with the values that have been read, to the list that ends at **tail.
static FbxElement *add_element(Parser *parser, FbxElement ***tail, const char *name,
                               size_t length) {
    const size_t count = parser->values.count;
    FbxElement *element = arena_alloc(parser->arena, 1, sizeof *element);
    FbxValue *values = arena_alloc(parser->arena, count, sizeof *values);
    if (!element || !values || !copy_text(parser, name, length, &element->name)) {
        (void)FAIL_MEMORY(parser->error);
        return NULL;
    }
    element->values = count ? memcpy(values, parser->values.items, count * sizeof *values) : NULL;
    element->value_count = count;
    element->name_offset = (size_t)(name - parser->start);
    parser->values.count = 0;
    **tail = element;
    *tail = &element->next;
    return element;
}

// Skips `size` bytes, and copies them unless `out` is NULL.
static bool take(Parser *parser, void *out, size_t size) {
    if (size > (size_t)(parser->end - parser->at)) {
        return BROKEN(parser, "the file is cut short");
    }
    if (out) {
        memcpy(out, parser->at, size);
    }
    parser->at += size;
    return true;
}

static size_t size_of_type(char type) {
    return !type                ? 0
           : strchr("BC", type) ? 1
           : type == 'Y'        ? 2
           : strchr("IF", type) ? 4
           : strchr("LD", type) ? 8
                                : 0;
}

static FbxValue binary_number(const char *bytes, char type) {
    union {
        uint8_t byte;
        int16_t y;
        int32_t i;
        int64_t l;
        float f;
        double d;
    } raw = {.l = 0};
    memcpy(&raw, bytes, size_of_type(type));
    const int64_t integer = type == 'L'   ? raw.l
                            : type == 'I' ? raw.i
                            : type == 'Y' ? raw.y
                                          : raw.byte;
    return (FbxValue){"", integer, type == 'D' ? raw.d : type == 'F' ? raw.f : (double)integer};
}

static bool read_binary_value(Parser *parser, FbxValue *value) {
    char type = 0;
    uint32_t header[3] = {0}; // an array's count, encoding and size
    if (!take(parser, &type, 1)) {
        return false;
    }
    const char *start = parser->at;
    if (type == 'S' || type == 'R') {
        // In a name, the text ends at the NUL that precedes the object's class.
        return take(parser, header, 4) && take(parser, NULL, header[0]) &&
               (type == 'R' ||
                copy_text(parser, start + 4, strnlen(start + 4, header[0]), &value->text));
    }
    if (size_of_type(type)) {
        if (!take(parser, NULL, size_of_type(type))) {
            return false;
        }
        *value = binary_number(start, type);
        return true;
    }
    type = (char)toupper((unsigned char)type);
    if (!size_of_type(type)) {
        return BROKEN(parser, "a value has an unknown type");
    }
    const bool ok = take(parser, header, sizeof header) && take(parser, NULL, header[2]);
    *value =
        (FbxValue){"", 0, 0, type, header[1] == 1, parser->at - header[2], header[2], header[0]};
    return ok;
}

static bool read_binary_list(Parser *parser, FbxElement **tail, const char *end, int depth) {
    if (depth > FBX_MAX_DEPTH) {
        return BROKEN(parser, "elements are nested too deeply");
    }
    while (parser->at < end) {
        uint64_t offset = 0;
        uint64_t count = 0;
        uint8_t length = 0;
        if (!take(parser, &offset, parser->word_size) || !take(parser, &count, parser->word_size) ||
            !take(parser, NULL, parser->word_size) || !take(parser, &length, 1)) {
            return false;
        }
        if (offset == 0) {
            return true;
        }
        const char *name = parser->at;
        bool ok = take(parser, NULL, length);
        for (uint64_t i = 0; ok && i < count; i++) {
            FbxValue value = {""};
            ok = read_binary_value(parser, &value) &&
                 (ARRAY_PUSH(&parser->values, value) || FAIL_MEMORY(parser->error));
        }
        if (ok && (offset > (size_t)(end - parser->start) || parser->start + offset < parser->at)) {
            return BROKEN(parser, "an element has a wrong size");
        }
        FbxElement *element = ok ? add_element(parser, &tail, name, length) : NULL;
        if (!element ||
            !read_binary_list(parser, &element->child, parser->start + offset, depth + 1)) {
            return false;
        }
        parser->at = parser->start + offset;
    }
    return true;
}

// Skips spaces, commas and comments, and returns the length of the bare word that follows.
static size_t next_word(Parser *parser) {
    for (parser->at += strspn(parser->at, " \t\r\n,"); *parser->at == ';';
         parser->at += strspn(parser->at, " \t\r\n,")) {
        parser->at += strcspn(parser->at, "\r\n");
    }
    return strcspn(parser->at, " \t\r\n,;:{}\"");
}

// Reads a string, an array such as `*2 { a: 5,6 }`, or a bare word of `length` characters.
static bool read_ascii_value(Parser *parser, size_t length, FbxValue *value) {
    const char *start = parser->at;
    if (*start != '"' && *start != '*') {
        *value = (FbxValue){"", strtoll(start, NULL, 10), strtod(start, NULL)};
        parser->at += length;
        return true;
    }
    const char *end = strchr(start + 1, *start == '"' ? '"' : '}');
    if (!end) {
        return BROKEN(parser, "a string or an array has no end");
    }
    parser->at = end + 1;
    if (*start == '"') {
        return copy_text(parser, start + 1, (size_t)(end - start - 1), &value->text);
    }
    const char *colon = memchr(start, ':', (size_t)(end - start));
    const char *data = colon ? colon + 1 : end;
    *value = (FbxValue){"", 0, 0, 'a', false, data, (size_t)(end - data), 1};
    for (; data < end; data++) {
        value->count += *data == ',';
    }
    return true;
}

static bool read_ascii_list(Parser *parser, FbxElement **tail, int depth) {
    if (depth > FBX_MAX_DEPTH) {
        return BROKEN(parser, "elements are nested too deeply");
    }
    for (size_t length = next_word(parser); *parser->at != (depth ? '}' : '\0');
         length = next_word(parser)) {
        const char *name = parser->at;
        if (name[length] != ':') {
            return BROKEN(parser, *name ? "expected a name and a colon" : "the file is cut short");
        }
        parser->at += length + 1;
        for (size_t word = next_word(parser); word ? parser->at[word] != ':' : *parser->at == '"';
             word = next_word(parser)) {
            FbxValue value = {""};
            if (!read_ascii_value(parser, word, &value) ||
                !(ARRAY_PUSH(&parser->values, value) || FAIL_MEMORY(parser->error))) {
                return false;
            }
        }
        FbxElement *element = add_element(parser, &tail, name, length);
        const bool opens = *parser->at == '{';
        parser->at += opens;
        if (!element || (opens && !read_ascii_list(parser, &element->child, depth + 1))) {
            return false;
        }
        parser->at += opens;
    }
    return true;
}

bool fbx_parse(const Buffer *file, Arena *arena, FbxElement *root, Error *error) {
    const char *start = buffer_text(file);
    Parser parser = {start, start, start + file->size, fbx_version(file) >= 7500 ? 8 : 4,
                     arena, error};
    *root = (FbxElement){""};
    parser.at += fbx_is_binary(file)                      ? BINARY_HEADER_SIZE
                 : strncmp(start, "\xef\xbb\xbf", 3) == 0 ? 3
                                                          : 0;
    const bool ok = fbx_is_binary(file) ? read_binary_list(&parser, &root->child, parser.end, 0)
                                        : read_ascii_list(&parser, &root->child, 0);
    free(parser.values.items);
    return ok;
}

const FbxElement *fbx_child(const FbxElement *element, const char *name) {
    const FbxElement *child = element ? element->child : NULL;
    while (child && strcmp(child->name, name) != 0) {
        child = child->next;
    }
    return child;
}

const FbxValue *fbx_value(const FbxElement *element, size_t index) {
    static const FbxValue missing = {""};
    return element && index < element->value_count ? &element->values[index] : &missing;
}

static size_t decode_ascii(const FbxValue *value, double *items) {
    const char *at = value->data;
    for (size_t count = 0;; count++) {
        char *end;
        const double number = strtod(at, &end);
        if (end == at || count == value->count) {
            return count;
        }
        items[count] = number;
        at = end + strspn(end, " \t\r\n,");
    }
}

// The items are widened in place, from the last to the first.
static size_t decode_binary(const FbxValue *value, double *items) {
    const size_t width = size_of_type(value->array_type);
    const size_t size = value->count * width;
    if (value->deflated) {
        struct inflate_state state;
        isal_inflate_init(&state);
        state.next_in = (uint8_t *)value->data;
        state.avail_in = (uint32_t)value->size;
        state.next_out = (uint8_t *)items;
        state.avail_out = (uint32_t)size;
        state.crc_flag = ISAL_ZLIB;
        if (isal_inflate(&state) < 0 || state.total_out != size) {
            return 0;
        }
    } else if (value->size == size) {
        memcpy(items, value->data, size);
    } else {
        return 0;
    }
    for (size_t i = value->count; i-- > 0;) {
        items[i] = binary_number((const char *)items + i * width, value->array_type).number;
    }
    return value->count;
}

bool fbx_array(const FbxElement *element, const char *name, Arena *arena, FbxArray *array) {
    const FbxValue *value = fbx_value(fbx_child(element, name), 0);
    *array = (FbxArray){0};
    if (value->count == 0 ||
        value->count > value->size * (value->deflated ? MAX_DEFLATE_RATIO : 1)) {
        return true;
    }
    double *items = arena_alloc(arena, value->count, sizeof *items);
    if (items) {
        *array = (FbxArray){
            items, (value->array_type == 'a' ? decode_ascii : decode_binary)(value, items)};
    }
    return items != NULL;
}
