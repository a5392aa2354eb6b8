// The state that the parts of the OBJ parser share.
#pragma once

#include "import/cursor.h"
#include "import/obj/obj_file.h"

// The lists that a corner indexes. LIST_LOOSE is the positions, as lines and points index them.
typedef enum { LIST_POSITIONS, LIST_UVS, LIST_NORMALS, LIST_LOOSE, LIST_COUNT } List;

// The problems that do not stop a file from being drawn. Each gives one warning per file.
typedef enum {
    FLAW_CURVE,
    FLAW_SHORT_FACE,
    FLAW_SHORT_LINE,
    FLAW_UNKNOWN,
    FLAW_COLOR,
    FLAW_UV,
    FLAW_NORMAL,
    FLAW_UV_INDEX,
    FLAW_NORMAL_INDEX,
    FLAW_LOOSE_INDEX,
} Flaw;

// An index beyond the items read so far. Later lines may still define the item.
typedef struct {
    uint32_t index;
    size_t line;
} ForwardReference;

typedef ARRAY(ForwardReference) ForwardReferences; // in increasing order of index

// The name and material that are in force from one position onwards.
typedef struct {
    size_t first;
    ObjPart part;
} VertexRun;

typedef struct {
    ObjFile *obj;
    Cursor cursor;
    Warnings *warnings;
    Error *error;
    Buffer scratch;

    const char *object, *group;
    ObjReference material;
    uint32_t smoothing;
    uint32_t part;    // NO_INDEX until a face needs it
    Names part_keys;  // in the same order as the parts
    Names loose_keys; // in the same order as the loose parts
    ForwardReferences forward_references[LIST_COUNT];
    ARRAY(VertexRun) runs; // divide a point cloud into parts
    bool has_origin;
    Cursor bad_position; // the first position that is not finite; its `at` is NULL if there is none
    unsigned warned;     // one bit for each Flaw that has been reported
} Parser;

// Returns true the first time that it is called for a flaw.
static inline bool is_first_flaw(Parser *parser, Flaw flaw) {
    const bool first = !(parser->warned & 1U << flaw);
    parser->warned |= 1U << flaw;
    return first;
}

// Warns about a flaw at a cursor's line, unless that has been done. Fails only when memory runs
// out.
#define WARN_ONCE(parser, flaw, cursor, ...)                                                       \
    (!is_first_flaw(parser, flaw) ||                                                               \
     cursor_warn(cursor, (parser)->warnings, (parser)->error, __VA_ARGS__))

static inline ObjPart current_part(const Parser *parser) {
    return (ObjPart){*parser->group ? parser->group : parser->object, parser->material};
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

// obj_vertex.c reads `v`, `vt` and `vn`.
bool obj_parse_position(Parser *parser);
bool obj_parse_uv(Parser *parser);
bool obj_parse_normal(Parser *parser);
bool obj_fail_bad_position(const Parser *parser);
void obj_make_colors_linear(FaceSet *set);

// obj_element.c reads `f`, `l` and `p`.
bool obj_parse_face(Parser *parser);
bool obj_parse_loose(Parser *parser, Primitive primitive);

// Makes every finite position a point, for a file that has no elements.
bool obj_make_point_cloud(Parser *parser);

// Checks the indices that referred to later lines, and removes what cannot be drawn.
bool obj_finish_elements(Parser *parser);
