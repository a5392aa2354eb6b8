#include "import/obj/obj_parse.h"

#include "base/files/text.h"
#include "import/obj/obj_parser.h"

static bool parse_smoothing(Parser *parser) {
    const Word word = cursor_word(&parser->cursor);
    int64_t number = 0;
    if (word_is(word, "on")) {
        number = 1;
    } else if (!word_is(word, "off") && !word_is(word, "null") &&
               scan_integer(word.text, &number) != word.text + word.length) {
        return CURSOR_FAIL(&parser->cursor, parser->error,
                           "\"%.*s\" is not a smoothing group; write a whole number or \"off\"",
                           WORD_PRINTF_ARGS(word));
    }
    // 3ds Max writes 32-bit masks, which must not be mistaken for SMOOTHING_BY_ANGLE.
    parser->smoothing = (uint32_t)number - ((uint32_t)number == SMOOTHING_BY_ANGLE);
    return true;
}

// A run that has no positions is replaced.
static bool start_run(Parser *parser) {
    const VertexRun run = {parser->obj->set.positions.count, current_part(parser)};
    if (parser->runs.count > 0 && parser->runs.items[parser->runs.count - 1].first == run.first) {
        parser->runs.count--;
    }
    return ARRAY_PUSH(&parser->runs, run) || FAIL_MEMORY(parser->error);
}

static bool parse_name(Parser *parser, const char **name) {
    const char *text = cursor_name(&parser->cursor, &parser->scratch);
    uint32_t number;
    if (!text || !names_add(&parser->obj->names, text, &number)) {
        return FAIL_MEMORY(parser->error);
    }
    *name = parser->obj->names.list.items[number];
    parser->part = NO_INDEX;
    return start_run(parser);
}

static bool parse_rare_statement(Parser *parser, Word keyword) {
    static const char *const CURVES[] = {"curv", "curv2", "surf", "cstype", "deg", "bmat", "step",
                                         "parm", "trim",  "hole", "scrv",   "sp",  "end",  "con"};
    static const char *const IGNORED[] = {"",         "vp",         "mg",       "lod",   "bevel",
                                          "c_interp", "d_interp",   "ctech",    "stech", "maplib",
                                          "usemap",   "shadow_obj", "trace_obj"};
    if (word_is(keyword, "s")) {
        return parse_smoothing(parser);
    }
    if (word_is(keyword, "g")) {
        return parse_name(parser, &parser->group);
    }
    if (word_is(keyword, "o")) {
        parser->group = "";
        return parse_name(parser, &parser->object);
    }
    if (word_is(keyword, "usemtl")) {
        parser->material.line = parser->cursor.line;
        return parse_name(parser, &parser->material.name);
    }
    if (word_is(keyword, "mtllib")) {
        ObjReference library = {.line = parser->cursor.line};
        return parse_name(parser, &library.name) &&
               (ARRAY_PUSH(&parser->obj->libraries, library) || FAIL_MEMORY(parser->error));
    }
    if (word_is(keyword, "l") || word_is(keyword, "p")) {
        return obj_parse_loose(parser, word_is(keyword, "l") ? PRIMITIVE_LINES : PRIMITIVE_POINTS);
    }
    if (word_is_any(keyword, CURVES, COUNT_OF(CURVES))) {
        return WARN_ONCE(
            parser, FLAW_CURVE, &parser->cursor,
            "\"%.*s\": free-form curves and surfaces are not drawn; export them as polygons",
            WORD_PRINTF_ARGS(keyword));
    }
    return word_is_any(keyword, IGNORED, COUNT_OF(IGNORED)) ||
           WARN_ONCE(parser, FLAW_UNKNOWN, &parser->cursor,
                     "\"%.*s\": unknown statements are ignored", WORD_PRINTF_ARGS(keyword));
}

static bool parse_statement(Parser *parser) {
    const Word keyword = cursor_word(&parser->cursor);
    if (word_is(keyword, "f")) {
        return obj_parse_face(parser);
    }
    if (word_is(keyword, "v")) {
        return obj_parse_position(parser);
    }
    if (word_is(keyword, "vt")) {
        return obj_parse_uv(parser);
    }
    if (word_is(keyword, "vn")) {
        return obj_parse_normal(parser);
    }
    return parse_rare_statement(parser, keyword);
}

static bool parse_statements(Parser *parser) {
    const ObjFile *obj = parser->obj;
    Cursor last = parser->cursor;
    for (; *parser->cursor.at; cursor_next_line(&parser->cursor)) {
        last.line = parser->cursor.line;
        if (!parse_statement(parser)) {
            return false;
        }
    }
    // The control points of curves, or the corners of broken faces, are not a point cloud.
    const bool cloud = obj->parts.count == 0 && obj->loose_parts.count == 0 &&
                       !(parser->warned & (1U << FLAW_CURVE | 1U << FLAW_SHORT_FACE));
    if (parser->bad_position.at && !(cloud && parser->has_origin)) {
        return obj_fail_bad_position(parser);
    }
    if ((cloud && !obj_make_point_cloud(parser)) || !obj_finish_elements(parser)) {
        return false;
    }
    if (obj->parts.count == 0 && obj->loose_parts.count == 0) {
        return CURSOR_FAIL(&last, parser->error, "the file ends with no faces, lines or points%s",
                           parser->warned & 1U << FLAW_CURVE
                               ? "; export its free-form curves and surfaces as polygons"
                               : "");
    }
    const FaceSet *set = &obj->set;
    return !cloud || set->normals.count == 0 || set->normals.count == set->positions.count ||
           cursor_warn(&last, parser->warnings, parser->error,
                       "the point cloud has %zu vertices but %zu normals; the normals are ignored",
                       set->positions.count, set->normals.count);
}

bool obj_parse(ObjFile *obj, const char *path, Warnings *warnings, Error *error) {
    Buffer text = {0};
    if (!text_read(path, &text, error)) {
        return false;
    }
    Parser parser = {.obj = obj,
                     .cursor = {buffer_text(&text), path, 1},
                     .warnings = warnings,
                     .error = error,
                     .object = "",
                     .group = "",
                     .material = {.name = ""},
                     .smoothing = SMOOTHING_BY_ANGLE,
                     .part = NO_INDEX};
    const bool ok = start_run(&parser) && parse_statements(&parser);
    buffer_free(&text);
    buffer_free(&parser.scratch);
    names_free(&parser.part_keys);
    names_free(&parser.loose_keys);
    free(parser.runs.items);
    for (List list = LIST_POSITIONS; list < LIST_COUNT; list++) {
        free(parser.forward_references[list].items);
    }
    if (ok) {
        obj_make_colors_linear(&obj->set);
    }
    return ok;
}

void obj_file_destroy(ObjFile *obj) {
    faces_destroy(&obj->set);
    free(obj->parts.items);
    for (size_t i = 0; i < obj->loose_parts.count; i++) {
        free(obj->loose_parts.items[i].corners.items);
    }
    free(obj->loose_parts.items);
    free(obj->libraries.items);
    names_free(&obj->names);
    *obj = (ObjFile){0};
}
