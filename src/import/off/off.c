// The format is described in the Geomview manual, under "OFF Files".
#include "import/off/off.h"

#include "import/indexed.h"

#include <string.h>

typedef struct {
    Stream *stream;
    Indexed indexed;
    bool has_uvs, has_normals, homogeneous;
    uint32_t dimensions, vertex_count, face_count;
    ARRAY(uint32_t) corners;
} Reader;

static bool read_index(Stream *stream, const char *what, uint32_t *index) {
    double number;
    return (stream_find_word(stream) ||
            STREAM_FAIL(stream, "the file is cut short, before a %s", what)) &&
           stream_number(stream, &number) && stream_to_index(stream, number, what, index);
}

// Reads [ST][C][N][4][n]OFF, which is optional. ModelNet has no blank between it and the counts.
static bool read_keyword(Reader *reader) {
    Stream *stream = reader->stream;
    stream_find_word(stream);
    const Word word = stream_word(stream);
    size_t length = 0;
    while (length + 3 <= word.length && !word_is((Word){word.text + length, 3}, "OFF")) {
        length++;
    }
    if (length + 3 > word.length) {
        stream->word = word.text;
        return (word.length > 0 && is_digit(*word.text)) ||
               STREAM_FAIL(stream, "not an OFF file: it starts with neither \"OFF\" nor a count");
    }
    for (size_t i = 0; i < length; i++) {
        if (!strchr("STCN4nc", word.text[i])) {
            return STREAM_FAIL(stream, "unknown kind of OFF, \"%.*s\"", WORD_PRINTF_ARGS(word));
        }
    }
    reader->has_uvs = memchr(word.text, 'S', length) != NULL;
    reader->has_normals = memchr(word.text, 'N', length) != NULL;
    reader->homogeneous = memchr(word.text, '4', length) != NULL;
    if (word_is(stream_word(stream), "BINARY")) {
        return STREAM_FAIL(stream, "binary OFF is not supported; save it as text");
    }
    stream->word = word.text + length + 3;
    return !memchr(word.text, 'n', length) || read_index(stream, "dimension", &reader->dimensions);
}

static bool read_header(Reader *reader) {
    Stream *stream = reader->stream;
    if (!read_keyword(reader)) {
        return false;
    }
    if (reader->dimensions < 1 || reader->dimensions > 3) {
        return STREAM_FAIL(stream,
                           "the vertices have %u dimensions; the most is 3, and the least 1",
                           reader->dimensions);
    }
    // The count of edges that may follow means nothing.
    return read_index(stream, "count of vertices", &reader->vertex_count) &&
           read_index(stream, "count of faces", &reader->face_count);
}

static bool start_record(Stream *stream, const char *what, uint32_t done, uint32_t count) {
    return (stream_next_line(stream) && stream_find_word(stream)) ||
           STREAM_FAIL(stream, "the file is cut short: it has %u of %u %s", done, count, what);
}

static bool read_numbers(Stream *stream, double *numbers, size_t count) {
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = stream_number(stream, &numbers[i]);
    }
    return ok;
}

// Reads the rest of the line: perhaps a colour, and then a UV unless `uv` is NULL. Many files have
// colours without the C in their keyword.
static bool read_color_and_uv(Stream *stream, vec4s *color, double *uv) {
    double numbers[7];
    size_t count = 0;
    while (count < COUNT_OF(numbers) && stream_has_word(stream)) {
        if (!stream_number(stream, &numbers[count++])) {
            return false;
        }
    }
    if (uv) {
        if (count < 2) {
            return STREAM_FAIL(stream, "the line has too few numbers");
        }
        count -= 2;
        memcpy(uv, &numbers[count], 2 * sizeof *uv);
    }
    *color = NO_COLOR;
    if (count == 3 || count == 4) {
        *color = (vec4s){{(float)numbers[0], (float)numbers[1], (float)numbers[2],
                          count == 4 ? (float)numbers[3] : -1}};
    } else if (count == 1) {
        stream_warn(stream, "ignoring indices into a colour map, which is not in the file");
    } else if (count > 0) {
        stream_warn(stream, "ignoring numbers at the end of the line, as they are not a colour");
    }
    return true;
}

static bool read_vertex(Reader *reader) {
    Stream *stream = reader->stream;
    double position[3] = {0};
    double w = 1;
    double normal[3];
    double uv[2];
    vec4s color;
    if (!read_numbers(stream, position, reader->dimensions) ||
        !read_numbers(stream, &w, reader->homogeneous) ||
        !read_numbers(stream, normal, reader->has_normals ? 3 : 0) ||
        !read_color_and_uv(stream, &color, reader->has_uvs ? uv : NULL)) {
        return false;
    }
    for (int i = 0; i < 3; i++) {
        position[i] /= w;
    }
    return indexed_add_vertex(&reader->indexed, position, reader->has_normals ? normal : NULL,
                              reader->has_uvs ? uv : NULL, color);
}

static bool read_face(Reader *reader) {
    Stream *stream = reader->stream;
    IndexedFace face = {0};
    bool ok = read_index(stream, "count of corners", &face.count);
    for (reader->corners.count = 0; ok && reader->corners.count < face.count;) {
        uint32_t index;
        ok = read_index(stream, "vertex index", &index) &&
             (index < reader->vertex_count ||
              STREAM_FAIL(stream, "a face names vertex %u, of only %u", index,
                          reader->vertex_count)) &&
             (ARRAY_PUSH(&reader->corners, index) || STREAM_FAIL_MEMORY(stream));
    }
    face.corners = reader->corners.items;
    return ok && read_color_and_uv(stream, &face.color, NULL) &&
           indexed_add_face(&reader->indexed, &face);
}

bool off_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
              Error *error) {
    (void)textures;
    Stream stream;
    Reader reader = {&stream, {model, &stream}, .dimensions = 3};
    bool ok = stream_open(&stream, path, warnings, error) && read_header(&reader);
    for (uint32_t i = 0; ok && i < reader.vertex_count; i++) {
        ok = start_record(&stream, "vertices", i, reader.vertex_count) && read_vertex(&reader);
    }
    for (uint32_t i = 0; ok && i < reader.face_count; i++) {
        ok = start_record(&stream, "faces", i, reader.face_count) && read_face(&reader);
    }
    if (ok && stream_find_word(&stream)) {
        stream_warn(&stream, "ignoring what follows the last face that the header counts");
    }
    ok = ok && indexed_build(&reader.indexed) && parts_finish(model, &stream, NULL, NULL);
    indexed_destroy(&reader.indexed);
    free(reader.corners.items);
    return stream_close(&stream, ok);
}
