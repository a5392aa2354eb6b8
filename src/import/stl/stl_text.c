// Text STL. Only the solids and the vertices matter: the other keywords just separate the facets.
#include "import/stl/stl_read.h"

#include "asset/mesh/polygon.h"

#include <string.h>

typedef struct {
    Model *model;
    Stream *stream;
    bool has_origin;
    bool started;   // A keyword has been seen.
    bool in_solid;  // The last solid has not reached its "endsolid".
    bool after_end; // The last word was "end", which some files write apart from "solid".
    bool in_normal; // Words are skipped, because stored normals are often not even numbers.
    const char *name;
    Solid solid;
    ARRAY(vec3s) loop;
    ARRAY(uint32_t) triangles; // scratch for one loop
} Reader;

static bool end_loop(Reader *reader) {
    const size_t count = reader->loop.count;
    reader->loop.count = 0;
    if (count == 0) {
        return true;
    }
    if (count < 3) {
        stream_warn(reader->stream, "a facet has under three vertices; drawing without it");
        return true;
    }
    if (!ARRAY_RESERVE(&reader->triangles, 3 * (count - 2))) {
        return STREAM_FAIL_MEMORY(reader->stream);
    }
    uint32_t *corners = reader->triangles.items;
    memcpy(corners, (uint32_t[]){0, 1, 2}, 3 * sizeof *corners);
    bool ok = count == 3 || polygon_triangulate(reader->loop.items, (uint32_t)count, corners);
    for (size_t i = 0; ok && i < count - 2; i++) {
        Facet facet = {0};
        for (size_t k = 0; k < 3; k++) {
            facet.corners[k].position = reader->loop.items[corners[3 * i + k]];
        }
        ok = !facet_prepare(&facet, reader->stream) || solid_add(&reader->solid, &facet, 1);
    }
    return ok || STREAM_FAIL_MEMORY(reader->stream);
}

static bool end_solid(Reader *reader) {
    const char *name = reader->name;
    reader->name = "";
    return end_loop(reader) && (solid_finish(&reader->solid, reader->model, name, NULL) ||
                                STREAM_FAIL_MEMORY(reader->stream));
}

// Returns the first word of a solid's name, and skips the others. The name ends with the line, or
// at "facet normal" in a file that is all on one line.
static Word read_name(Stream *stream) {
    Word first = {"", 0};
    while (stream_has_word(stream)) {
        const Word word = stream_word(stream);
        const char *after = stream->word;
        if (word_is(word, "facet") && word_is(stream_word(stream), "normal")) {
            stream->word = word.text;
            break;
        }
        stream->word = after;
        first = first.length > 0 ? first : word;
    }
    return first;
}

static bool begin_solid(Reader *reader) {
    if (!end_solid(reader)) {
        return false;
    }
    const Word word = read_name(reader->stream);
    char *name = arena_alloc(&reader->model->names, word.length + 1, 1);
    if (!name) {
        return STREAM_FAIL_MEMORY(reader->stream);
    }
    reader->name = memcpy(name, word.text, word.length);
    return true;
}

static bool read_vertex(Reader *reader) {
    double position[3];
    for (int i = 0; i < 3; i++) {
        if (!stream_find_word(reader->stream)) {
            return STREAM_FAIL(reader->stream, "the file is cut short, inside a vertex");
        }
        if (!stream_number(reader->stream, &position[i])) {
            return false;
        }
    }
    return ARRAY_PUSH(&reader->loop,
                      local_position(reader->model, &reader->has_origin, position)) ||
           STREAM_FAIL_MEMORY(reader->stream);
}

static bool starts_with(Word word, const char *prefix) {
    return word.length >= strlen(prefix) && word_is((Word){word.text, strlen(prefix)}, prefix);
}

static bool read_statement(Reader *reader, Word word) {
    static const char *const SEPARATORS[] = {"outer",    "loop", "endloop",
                                             "endfacet", "end",  "outerloop"};
    Stream *stream = reader->stream;
    const bool was_started = reader->started;
    const bool was_in_normal = reader->in_normal;
    const bool was_after_end = reader->after_end;
    reader->started = true;
    reader->after_end = word_is(word, "end");
    reader->in_normal = word_is(word, "facet");
    if (word_is(word, "vertex")) {
        return read_vertex(reader);
    }
    if (reader->in_normal || word_is_any(word, SEPARATORS, COUNT_OF(SEPARATORS))) {
        return end_loop(reader);
    }
    if (starts_with(word, "solid")) {
        reader->in_solid = !was_after_end;
        return begin_solid(reader);
    }
    if (starts_with(word, "endsolid")) {
        reader->in_solid = false;
        read_name(stream);
        return end_solid(reader);
    }
    if (!was_started) {
        return STREAM_FAIL(stream,
                           "not an STL file: it is text that does not start with \"solid\"");
    }
    reader->in_normal = was_in_normal;
    if (!was_in_normal) {
        stream_warn(stream, "ignoring the unknown word \"%.*s\"", WORD_PRINTF_ARGS(word));
    }
    return true;
}

bool stl_read_text(Model *model, Stream *stream) {
    Reader reader = {model, stream, .name = ""};
    bool ok = true;
    while (ok && stream_find_word(stream)) {
        ok = read_statement(&reader, stream_word(stream));
    }
    if (ok && (reader.loop.count > 0 || reader.in_normal)) {
        ok = STREAM_FAIL(stream, "the file is cut short, inside a facet");
    }
    if (ok && reader.in_solid) {
        stream_warn(stream, "\"endsolid\" is missing, so the file may be cut short");
    }
    ok = ok && end_solid(&reader) && parts_finish(model, stream, NULL, NULL);
    solid_destroy(&reader.solid);
    free(reader.loop.items);
    free(reader.triangles.items);
    return ok;
}
