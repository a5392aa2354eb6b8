#include "import/ply/ply_header.h"

#include <stdio.h>

enum { MAX_ELEMENTS = 1000, MAX_NAMES = 6 };

// A row of a table, whose index is the value that any of its names stands for.
typedef const char *const Spellings[MAX_NAMES];

static Spellings ENCODINGS[] = {{"ascii"}, {"binary_little_endian"}, {"binary_big_endian"}};

static Spellings TYPES[] = {
    [PLY_INT8] = {"char", "int8"},
    [PLY_UINT8] = {"uchar", "uint8"},
    [PLY_INT16] = {"short", "int16"},
    [PLY_UINT16] = {"ushort", "uint16"},
    [PLY_INT32] = {"int", "int32"},
    [PLY_UINT32] = {"uint", "uint32"},
    [PLY_INT64] = {"int64"},
    [PLY_UINT64] = {"uint64"},
    [PLY_FLOAT] = {"float", "float32"},
    [PLY_DOUBLE] = {"double", "float64"},
};

static Spellings KINDS[] = {
    [ELEMENT_VERTEX] = {"vertex"},     [ELEMENT_FACE] = {"face"},
    [ELEMENT_STRIPS] = {"tristrips"},  [ELEMENT_EDGE] = {"edge"},
    [ELEMENT_MATERIAL] = {"material"},
};

static Spellings ROLES[] = {
    [ROLE_X] = {"x"},
    [ROLE_Y] = {"y"},
    [ROLE_Z] = {"z"},
    [ROLE_NX] = {"nx", "normal_x"},
    [ROLE_NY] = {"ny", "normal_y"},
    [ROLE_NZ] = {"nz", "normal_z"},
    [ROLE_U] = {"u", "s", "texture_u", "texture_s", "tx"},
    [ROLE_V] = {"v", "t", "texture_v", "texture_t", "ty"},
    [ROLE_RED] = {"red", "r", "diffuse_red"},
    [ROLE_GREEN] = {"green", "g", "diffuse_green"},
    [ROLE_BLUE] = {"blue", "b", "diffuse_blue"},
    [ROLE_ALPHA] = {"alpha", "diffuse_alpha"},
    [ROLE_SPLAT_RED] = {"f_dc_0"},
    [ROLE_SPLAT_GREEN] = {"f_dc_1"},
    [ROLE_SPLAT_BLUE] = {"f_dc_2"},
    [ROLE_SPECULAR_RED] = {"specular_red"},
    [ROLE_SPECULAR_GREEN] = {"specular_green"},
    [ROLE_SPECULAR_BLUE] = {"specular_blue"},
    [ROLE_SHININESS] = {"specular_power", "phong_power"},
    [ROLE_OPACITY] = {"opacity"},
    [ROLE_FROM] = {"vertex1"},
    [ROLE_TO] = {"vertex2"},
    [ROLE_TEXTURE] = {"texnumber"},
    [ROLE_MATERIAL] = {"material_index"},
    [ROLE_INDICES] = {"vertex_indices", "vertex_index"},
    [ROLE_CORNER_UVS] = {"texcoord"},
};

// Returns the row that has the word, or `fallback`.
static unsigned find_row(Word word, Spellings *rows, size_t count, unsigned fallback) {
    for (unsigned i = 0; i < count; i++) {
        for (size_t k = 0; k < MAX_NAMES && rows[i][k]; k++) {
            if (word_is(word, rows[i][k])) {
                return i;
            }
        }
    }
    return fallback;
}

static bool read_format(PlyHeader *header, Stream *stream) {
    const Word word = stream_word(stream);
    header->encoding = find_row(word, ENCODINGS, COUNT_OF(ENCODINGS), PLY_TEXT);
    return word_is(word, ENCODINGS[header->encoding][0]) ||
           STREAM_FAIL(stream, "unknown format \"%.*s\"", WORD_PRINTF_ARGS(word));
}

static bool read_element(PlyHeader *header, Stream *stream) {
    const Word name = stream_word(stream);
    PlyElement element = {.kind = find_row(name, KINDS, COUNT_OF(KINDS), ELEMENT_OTHER)};
    snprintf(element.name, sizeof element.name, "%.*s", WORD_PRINTF_ARGS(name));
    if (header->elements.count == MAX_ELEMENTS) {
        return STREAM_FAIL(stream, "over %d kinds of element", MAX_ELEMENTS);
    }
    double count;
    return stream_number(stream, &count) &&
           stream_to_index(stream, count, "count", &element.count) &&
           (ARRAY_PUSH(&header->elements, element) || STREAM_FAIL_MEMORY(stream));
}

static bool parse_type(Stream *stream, Word word, PlyType *type) {
    *type = find_row(word, TYPES, COUNT_OF(TYPES), PLY_NO_TYPE);
    return *type != PLY_NO_TYPE ||
           STREAM_FAIL(stream, "unknown type \"%.*s\"", WORD_PRINTF_ARGS(word));
}

static bool read_property(PlyHeader *header, Stream *stream) {
    if (header->elements.count == 0) {
        return STREAM_FAIL(stream, "a property comes before any element");
    }
    PlyElement *element = &header->elements.items[header->elements.count - 1];
    PlyProperty property = {0};
    const Word first = stream_word(stream);
    const bool is_list = word_is(first, "list");
    if ((is_list && !parse_type(stream, stream_word(stream), &property.count_type)) ||
        !parse_type(stream, is_list ? stream_word(stream) : first, &property.type)) {
        return false;
    }
    const PlyRole role = find_row(stream_word(stream), ROLES, COUNT_OF(ROLES), ROLE_NONE);
    if (role != ROLE_NONE && is_list == (role >= ROLE_INDICES) && !element->types[role]) {
        property.role = role;
        element->types[role] = property.type;
    }
    return ARRAY_PUSH(&element->properties, property) || STREAM_FAIL_MEMORY(stream);
}

// MeshLab's convention, which others follow, is "comment TextureFile NAME".
static bool read_comment(PlyHeader *header, Stream *stream) {
    if (!word_is(stream_word(stream), "TextureFile")) {
        return true;
    }
    stream_has_word(stream);
    const char *end = stream->line_end;
    while (end > stream->word && (unsigned char)end[-1] <= ' ') {
        end--;
    }
    const size_t length = (size_t)(end - stream->word);
    return length == 0 ||
           strings_add(&header->textures, "%.*s", (int)(length < 4096 ? length : 4096),
                       stream->word) ||
           STREAM_FAIL_MEMORY(stream);
}

static bool read_line(PlyHeader *header, Stream *stream, Word keyword) {
    if (word_is(keyword, "format")) {
        return read_format(header, stream);
    }
    if (word_is(keyword, "element")) {
        return read_element(header, stream);
    }
    if (word_is(keyword, "property")) {
        return read_property(header, stream);
    }
    // Any other line is a remark: old versions of Blender leave out the word "comment".
    return !(word_is(keyword, "comment") || word_is(keyword, "obj_info")) ||
           read_comment(header, stream);
}

bool ply_header_read(PlyHeader *header, Stream *stream) {
    if (!stream_find_word(stream) || !word_is(stream_word(stream), "ply")) {
        return STREAM_FAIL(stream, "not a PLY file: it does not start with \"ply\"");
    }
    // Binary data may start with a line feed, so the first line has to show how lines end.
    const bool only_returns = stream->after_return && stream_need(stream, 1) && *stream->at != '\n';
    while (stream_next_line(stream)) {
        const Word keyword = stream_word(stream);
        if (!word_is(keyword, "end_header")) {
            if (!read_line(header, stream, keyword)) {
                return false;
            }
            continue;
        }
        if (header->encoding != PLY_TEXT) {
            const bool has_feed = stream->after_return && !only_returns && stream_need(stream, 1) &&
                                  *stream->at == '\n';
            stream->at += has_feed;
            stream->line = 0;
        }
        return true;
    }
    return STREAM_FAIL(stream, "the file is cut short: it has no \"end_header\"");
}

void ply_header_destroy(PlyHeader *header) {
    for (size_t i = 0; i < header->elements.count; i++) {
        free(header->elements.items[i].properties.items);
    }
    free(header->elements.items);
    strings_free(&header->textures);
}
