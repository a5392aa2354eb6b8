#include "import/obj/obj_parse.h"

#include "base/files/text.h"
#include "image/srgb.h"
#include "import/cursor.h"

#include <string.h>

// The lists that a corner indexes.
typedef enum { LIST_POSITIONS, LIST_UVS, LIST_NORMALS, LIST_COUNT } List;

static const char *const ITEM_NAMES[] = {"vertex", "texture coordinate", "normal"};

// The kinds of statement that are skipped. Each kind gives one warning per file.
typedef enum { SKIP_LINES, SKIP_POINTS, SKIP_CURVES, SKIP_SHORT_FACES, SKIP_UNKNOWN } SkipReason;

// An index beyond the items read so far. Later lines may still define the item.
typedef struct {
    uint32_t index;
    size_t line;
} ForwardReference;

typedef ARRAY(ForwardReference) ForwardReferences; // in increasing order of index

typedef struct {
    ObjFile *obj;
    Cursor cursor;
    Warnings *warnings;
    Error *error;
    Buffer scratch;

    const char *object, *group;
    ObjReference material;
    uint32_t smoothing;
    uint32_t part;   // NO_INDEX until a face needs it
    Names part_keys; // in the same order as the parts
    ForwardReferences forward_references[LIST_COUNT];
    unsigned warned; // one bit for each SkipReason that has been reported
} Parser;

static bool skip(Parser *parser, SkipReason kind, Word keyword) {
    static const char *const REASONS[] = {
        [SKIP_LINES] = "lines are not drawn",
        [SKIP_POINTS] = "points are not drawn",
        [SKIP_CURVES] = "free-form curves and surfaces are not drawn; export them as polygons",
        [SKIP_SHORT_FACES] = "faces with fewer than 3 corners are not drawn",
        [SKIP_UNKNOWN] = "unknown statements are ignored",
    };
    const bool first = !(parser->warned & 1U << kind);
    parser->warned |= 1U << kind;
    return !first || cursor_warn(&parser->cursor, parser->warnings, parser->error, "\"%.*s\": %s",
                                 WORD_PRINTF_ARGS(keyword), REASONS[kind]);
}

// A fourth number is a weight, which only curves use.
static bool parse_position(Parser *parser) {
    FaceSet *set = &parser->obj->set;
    float n[6];
    const int count = cursor_numbers(&parser->cursor, n, 3, 6, parser->error);
    if (count == 0) {
        return false;
    }
    if (count == 6) {
        if (!ARRAY_RESERVE(&set->colors, set->positions.count + 1 - set->colors.count)) {
            return FAIL_MEMORY(parser->error);
        }
        while (set->colors.count < set->positions.count) {
            set->colors.items[set->colors.count++] = glms_vec4_zero();
        }
        set->colors.items[set->colors.count++] = (vec4s){{n[3], n[4], n[5], 1}};
    }
    return ARRAY_PUSH(&set->positions, VEC3(n[0], n[1], n[2])) || FAIL_MEMORY(parser->error);
}

static bool parse_uv(Parser *parser) {
    vec2s uv = {{0, 0}};
    return cursor_numbers(&parser->cursor, uv.raw, 1, 2, parser->error) &&
           (ARRAY_PUSH(&parser->obj->set.uvs, uv) || FAIL_MEMORY(parser->error));
}

static bool parse_normal(Parser *parser) {
    vec3s normal;
    return cursor_numbers(&parser->cursor, normal.raw, 3, 3, parser->error) &&
           (ARRAY_PUSH(&parser->obj->set.normals, normalize_or(normal, VEC3(0, 0, 0))) ||
            FAIL_MEMORY(parser->error));
}

static size_t list_size(const FaceSet *set, List list) {
    const size_t sizes[] = {set->positions.count, set->uvs.count, set->normals.count};
    return sizes[list];
}

// The slow path for an index that is zero, negative (relative to the end) or a forward reference.
static bool resolve_index(Parser *parser, List list, int64_t number, uint32_t *index) {
    const size_t size = list_size(&parser->obj->set, list);
    if (number == 0) {
        return CURSOR_FAIL(&parser->cursor, parser->error, "there is no %s 0: indices count from 1",
                           ITEM_NAMES[list]);
    }
    if (number < -(int64_t)size || number >= NO_INDEX) {
        return CURSOR_FAIL(&parser->cursor, parser->error,
                           "there is no %s %lld: the file has %zu so far", ITEM_NAMES[list],
                           (long long)number, size);
    }
    *index = (uint32_t)(number < 0 ? (int64_t)size + number : number - 1);
    ForwardReferences *forward_references = &parser->forward_references[list];
    if (number < 0 || (forward_references->count &&
                       forward_references->items[forward_references->count - 1].index >= *index)) {
        return true;
    }
    return ARRAY_PUSH(forward_references, (ForwardReference){*index, parser->cursor.line}) ||
           FAIL_MEMORY(parser->error);
}

// Parses an integer and returns its end, or `start` if there is no integer.
static inline const char *scan_integer(const char *start, int64_t *number) {
    const char *digits = start + (*start == '-' || *start == '+');
    const char *at = digits;
    uint64_t value = 0;
    for (; is_digit(*at); at++) {
        value = value * 10 + (uint64_t)(*at - '0');
    }
    if (at == digits || at - digits > 18) {
        return start;
    }
    *number = *start == '-' ? -(int64_t)value : (int64_t)value;
    return at;
}

// Parses a face corner: v, v/vt, v//vn or v/vt/vn.
static bool parse_corner(Parser *parser, Corner *corner) {
    *corner = (Corner){NO_INDEX, NO_INDEX, NO_INDEX};
    uint32_t *const indices[] = {&corner->position, &corner->uv, &corner->normal};
    const char *at = parser->cursor.at;
    for (List list = LIST_POSITIONS; list < LIST_COUNT; list++) {
        int64_t number = 0;
        const char *end = scan_integer(at, &number);
        if (number > 0 && (size_t)number <= list_size(&parser->obj->set, list)) {
            *indices[list] = (uint32_t)(number - 1);
        } else if (end != at && (*end == '/' || ends_word(end)) &&
                   !resolve_index(parser, list, number, indices[list])) {
            return false;
        }
        at = end + (*end == '/');
        if (*end != '/') {
            break;
        }
    }
    if (corner->position == NO_INDEX || !ends_word(at)) {
        const Word word = cursor_word(&parser->cursor);
        return CURSOR_FAIL(&parser->cursor, parser->error,
                           "\"%.*s\" is not a corner; write v, v/vt, v//vn or v/vt/vn with indices",
                           WORD_PRINTF_ARGS(word));
    }
    parser->cursor.at = at;
    return true;
}

static bool choose_part(Parser *parser) {
    const ObjPart part = {*parser->group ? parser->group : parser->object, parser->material};
    buffer_truncate(&parser->scratch, 0);
    buffer_printf(&parser->scratch, "%s\n%s", part.name, part.material.name);
    return !parser->scratch.failed &&
           names_add(&parser->part_keys, parser->scratch.data, &parser->part) &&
           (parser->part < parser->obj->parts.count || ARRAY_PUSH(&parser->obj->parts, part));
}

static bool parse_face(Parser *parser, Word keyword) {
    FaceSet *set = &parser->obj->set;
    const size_t first = set->corners.count;
    while (cursor_has_more(&parser->cursor)) {
        if (!ARRAY_RESERVE(&set->corners, 1)) {
            return FAIL_MEMORY(parser->error);
        }
        if (!parse_corner(parser, &set->corners.items[set->corners.count++])) {
            return false;
        }
    }
    const size_t count = set->corners.count - first;
    if (count < 3) {
        set->corners.count = first;
        return skip(parser, SKIP_SHORT_FACES, keyword);
    }
    if (parser->part == NO_INDEX && !choose_part(parser)) {
        return FAIL_MEMORY(parser->error);
    }
    // FILE_MAX_SIZE keeps the counts within 32 bits.
    const Face face = {(uint32_t)first, (uint32_t)count, parser->part, parser->smoothing};
    return ARRAY_PUSH(&set->faces, face) || FAIL_MEMORY(parser->error);
}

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

static bool parse_name(Parser *parser, const char **name) {
    const char *text = cursor_name(&parser->cursor, &parser->scratch);
    uint32_t number;
    if (!text || !names_add(&parser->obj->names, text, &number)) {
        return FAIL_MEMORY(parser->error);
    }
    *name = parser->obj->names.list.items[number];
    parser->part = NO_INDEX;
    return true;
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
        return skip(parser, word_is(keyword, "l") ? SKIP_LINES : SKIP_POINTS, keyword);
    }
    if (word_is_any(keyword, CURVES, COUNT_OF(CURVES))) {
        return skip(parser, SKIP_CURVES, keyword);
    }
    return word_is_any(keyword, IGNORED, COUNT_OF(IGNORED)) || skip(parser, SKIP_UNKNOWN, keyword);
}

static bool parse_statement(Parser *parser) {
    const Word keyword = cursor_word(&parser->cursor);
    if (word_is(keyword, "f")) {
        return parse_face(parser, keyword);
    }
    if (word_is(keyword, "v")) {
        return parse_position(parser);
    }
    if (word_is(keyword, "vt")) {
        return parse_uv(parser);
    }
    if (word_is(keyword, "vn")) {
        return parse_normal(parser);
    }
    return parse_rare_statement(parser, keyword);
}

static bool check_forward_references(const Parser *parser) {
    for (List list = LIST_POSITIONS; list < LIST_COUNT; list++) {
        const size_t size = list_size(&parser->obj->set, list);
        for (size_t i = 0; i < parser->forward_references[list].count; i++) {
            const ForwardReference reference = parser->forward_references[list].items[i];
            if (reference.index >= size) {
                return FAIL(parser->error, STATUS_INPUT,
                            "%s:%zu: there is no %s %u: the file has %zu", parser->cursor.path,
                            reference.line, ITEM_NAMES[list], reference.index + 1, size);
            }
        }
    }
    return true;
}

static bool parse_statements(Parser *parser) {
    size_t last_line = 1;
    for (; *parser->cursor.at; cursor_next_line(&parser->cursor)) {
        last_line = parser->cursor.line;
        if (!parse_statement(parser)) {
            return false;
        }
    }
    if (parser->obj->set.faces.count == 0) {
        return FAIL(parser->error, STATUS_INPUT,
                    "%s:%zu: the file ends with no faces; only polygons (\"f\") are drawn",
                    parser->cursor.path, last_line);
    }
    return check_forward_references(parser);
}

// The file does not say whether vertex colours range up to 1 or to 255. A value slightly over 1 is
// treated as a rounding error.
static void make_colors_linear(FaceSet *set) {
    float largest = 0;
    for (size_t i = 0; i < set->colors.count; i++) {
        largest = glm_max(largest, glms_vec3_max(glms_vec3(set->colors.items[i])));
    }
    const float white = largest > 1.5F ? 255 : 1;
    for (size_t i = 0; i < set->colors.count; i++) {
        float *color = set->colors.items[i].raw;
        for (int c = 0; c < 3; c++) {
            color[c] = srgb_to_linear(glm_clamp_zo(color[c] / white));
        }
    }
}

static void drop_zero_normals(FaceSet *set) {
    for (size_t i = 0; set->normals.count > 0 && i < set->corners.count; i++) {
        uint32_t *normal = &set->corners.items[i].normal;
        if (*normal != NO_INDEX && glms_vec3_norm2(set->normals.items[*normal]) == 0) {
            *normal = NO_INDEX;
        }
    }
}

// Some exporters write a triangle as a quad with one repeated point. The resulting zero-length edge
// would hide which faces are adjacent, so the repeated corner is removed.
static void drop_repeated_corners(FaceSet *set, Face *face) {
    Corner *corners = &set->corners.items[face->first];
    const uint32_t count = face->count;
    vec3s last = set->positions.items[corners[count - 1].position];
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        const vec3s here = set->positions.items[corners[i].position];
        if (face->count > 3 && glms_vec3_eqv(here, last)) {
            face->count--;
        } else {
            corners[kept++] = corners[i];
        }
        last = here;
    }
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
    const bool ok = parse_statements(&parser);
    buffer_free(&text);
    buffer_free(&parser.scratch);
    names_free(&parser.part_keys);
    for (List list = LIST_POSITIONS; list < LIST_COUNT; list++) {
        free(parser.forward_references[list].items);
    }
    if (!ok) {
        return false;
    }
    make_colors_linear(&obj->set);
    drop_zero_normals(&obj->set);
    for (size_t i = 0; i < obj->set.faces.count; i++) {
        if (obj->set.faces.items[i].count > 3) {
            drop_repeated_corners(&obj->set, &obj->set.faces.items[i]);
        }
    }
    return true;
}

void obj_file_destroy(ObjFile *obj) {
    faces_destroy(&obj->set);
    free(obj->parts.items);
    free(obj->libraries.items);
    names_free(&obj->names);
    *obj = (ObjFile){0};
}
