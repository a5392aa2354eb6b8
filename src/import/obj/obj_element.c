// Reads the faces, lines and points of an OBJ file, and checks their indices.
#include "import/obj/obj_parser.h"

static size_t list_size(const FaceSet *set, List list) {
    const size_t sizes[] = {set->positions.count, set->uvs.count, set->normals.count,
                            set->positions.count};
    return sizes[list];
}

// Only a face's missing vertex is an error. `when` ends the description of the list's size.
static bool report_missing(Parser *parser, List list, int64_t number, size_t line,
                           const char *when) {
    static const struct {
        const char *item, *outcome;
        Flaw flaw;
    } LISTS[] = {
        [LIST_POSITIONS] = {"vertex"},
        [LIST_UVS] = {"texture coordinate", "such indices are ignored", FLAW_UV_INDEX},
        [LIST_NORMALS] = {"normal", "such indices are ignored", FLAW_NORMAL_INDEX},
        [LIST_LOOSE] = {"vertex", "such lines and points are not drawn", FLAW_LOOSE_INDEX},
    };
    if (list != LIST_POSITIONS && !is_first_flaw(parser, LISTS[list].flaw)) {
        return true;
    }
    Error cause;
    error_set(&cause, STATUS_INPUT, "there is no %s %lld: ", LISTS[list].item, (long long)number);
    if (number == 0) {
        error_append(&cause, "indices count from 1");
    } else {
        error_append(&cause, "the file has %zu%s", list_size(&parser->obj->set, list), when);
    }
    const Cursor place = {.path = parser->cursor.path, .line = line};
    return list == LIST_POSITIONS ? CURSOR_FAIL(&place, parser->error, "%s", cause.message)
                                  : cursor_warn(&place, parser->warnings, parser->error, "%s; %s",
                                                cause.message, LISTS[list].outcome);
}

// The slow path for an index that is zero, negative (relative to the end) or a forward reference.
// It leaves `index` unchanged if there can be no such item.
static bool resolve_index(Parser *parser, List list, int64_t number, uint32_t *index) {
    const size_t size = list_size(&parser->obj->set, list);
    if (number == 0 || number < -(int64_t)size || number >= NO_INDEX) {
        return report_missing(parser, list, number, parser->cursor.line, " so far");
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

// Parses a corner: v, v/vt, v//vn or v/vt/vn. `positions` is LIST_POSITIONS or LIST_LOOSE; with the
// latter, a broken corner has NO_INDEX as its position. Inlining makes `positions` a constant.
__attribute__((always_inline)) static inline bool parse_corner(Parser *parser, List positions,
                                                               Corner *corner) {
    *corner = (Corner){NO_INDEX, NO_INDEX, NO_INDEX};
    uint32_t *const indices[] = {&corner->position, &corner->uv, &corner->normal};
    const char *at = parser->cursor.at;
    for (List list = LIST_POSITIONS; list <= LIST_NORMALS; list++) {
        int64_t number = 0;
        const char *end = scan_integer(at, &number);
        if (number > 0 && (size_t)number <= list_size(&parser->obj->set, list)) {
            *indices[list] = (uint32_t)(number - 1);
        } else if (end != at && (*end == '/' || ends_word(end)) &&
                   !resolve_index(parser, list == LIST_POSITIONS ? positions : list, number,
                                  indices[list])) {
            return false;
        }
        at = end + (*end == '/');
        if (*end != '/') {
            break;
        }
    }
    if (corner->position != NO_INDEX && ends_word(at)) {
        parser->cursor.at = at;
        return true;
    }
    const Word word = cursor_word(&parser->cursor);
    corner->position = NO_INDEX;
    if (positions == LIST_LOOSE) {
        return WARN_ONCE(parser, FLAW_LOOSE_INDEX, &parser->cursor,
                         "\"%.*s\" is not an index; such lines and points are not drawn",
                         WORD_PRINTF_ARGS(word));
    }
    return CURSOR_FAIL(&parser->cursor, parser->error,
                       "\"%.*s\" is not a corner; write v, v/vt, v//vn or v/vt/vn with indices",
                       WORD_PRINTF_ARGS(word));
}

static bool number_part(Parser *parser, Names *keys, ObjPart part, Primitive primitive,
                        uint32_t *number) {
    buffer_truncate(&parser->scratch, 0);
    buffer_printf(&parser->scratch, "%d%s\n%s", primitive, part.name, part.material.name);
    return !parser->scratch.failed && names_add(keys, parser->scratch.data, number);
}

static bool choose_part(Parser *parser) {
    const ObjPart part = current_part(parser);
    return number_part(parser, &parser->part_keys, part, PRIMITIVE_TRIANGLES, &parser->part) &&
           (parser->part < parser->obj->parts.count || ARRAY_PUSH(&parser->obj->parts, part));
}

bool obj_parse_face(Parser *parser) {
    FaceSet *set = &parser->obj->set;
    const size_t first = set->corners.count;
    while (cursor_has_more(&parser->cursor)) {
        if (!ARRAY_RESERVE(&set->corners, 1)) {
            return FAIL_MEMORY(parser->error);
        }
        if (!parse_corner(parser, LIST_POSITIONS, &set->corners.items[set->corners.count++])) {
            return false;
        }
    }
    const size_t count = set->corners.count - first;
    if (count < 3) {
        set->corners.count = first;
        return WARN_ONCE(parser, FLAW_SHORT_FACE, &parser->cursor,
                         "\"f\": faces with fewer than 3 corners are not drawn");
    }
    if (parser->part == NO_INDEX && !choose_part(parser)) {
        return FAIL_MEMORY(parser->error);
    }
    // FILE_MAX_SIZE keeps the counts within 32 bits.
    const Face face = {(uint32_t)first, (uint32_t)count, parser->part, parser->smoothing};
    return ARRAY_PUSH(&set->faces, face) || FAIL_MEMORY(parser->error);
}

// Returns NULL when memory runs out.
static ObjLoosePart *choose_loose_part(Parser *parser, ObjPart part, Primitive primitive) {
    ObjFile *obj = parser->obj;
    uint32_t number;
    const bool ok = number_part(parser, &parser->loose_keys, part, primitive, &number) &&
                    (number < obj->loose_parts.count ||
                     ARRAY_PUSH(&obj->loose_parts, (ObjLoosePart){part, primitive}));
    return ok ? &obj->loose_parts.items[number] : NULL;
}

bool obj_parse_loose(Parser *parser, Primitive primitive) {
    ObjLoosePart *part = choose_loose_part(parser, current_part(parser), primitive);
    if (!part) {
        return FAIL_MEMORY(parser->error);
    }
    const bool lines = primitive == PRIMITIVE_LINES;
    size_t count = 0;
    for (Corner corner, last = {0}; cursor_has_more(&parser->cursor); last = corner, count++) {
        if (!parse_corner(parser, LIST_LOOSE, &corner)) {
            return false;
        }
        if (lines && count == 0) {
            continue;
        }
        if ((lines && !ARRAY_PUSH(&part->corners, last)) || !ARRAY_PUSH(&part->corners, corner)) {
            return FAIL_MEMORY(parser->error);
        }
    }
    return !lines || count >= 2 ||
           WARN_ONCE(parser, FLAW_SHORT_LINE, &parser->cursor,
                     "\"l\": lines with fewer than 2 vertices are not drawn");
}

bool obj_make_point_cloud(Parser *parser) {
    const FaceSet *set = &parser->obj->set;
    const size_t count = set->positions.count;
    for (size_t r = 0; r < parser->runs.count; r++) {
        const VertexRun *run = &parser->runs.items[r];
        const size_t end = r + 1 < parser->runs.count ? run[1].first : count;
        ObjLoosePart *part = choose_loose_part(parser, run->part, PRIMITIVE_POINTS);
        if (!part || !ARRAY_RESERVE(&part->corners, end - run->first)) {
            return FAIL_MEMORY(parser->error);
        }
        for (size_t i = run->first; i < end; i++) {
            if (!isnan(set->positions.items[i].x)) {
                part->corners.items[part->corners.count++] =
                    (Corner){(uint32_t)i, NO_INDEX, NO_INDEX};
            }
        }
    }
    return !parser->bad_position.at ||
           cursor_warn(&parser->bad_position, parser->warnings, parser->error,
                       "a position is not finite; such points are not drawn");
}

static bool check_forward_references(Parser *parser, List list) {
    const size_t size = list_size(&parser->obj->set, list);
    for (size_t i = 0; i < parser->forward_references[list].count; i++) {
        const ForwardReference reference = parser->forward_references[list].items[i];
        if (reference.index >= size) {
            return report_missing(parser, list, (int64_t)reference.index + 1, reference.line, "");
        }
    }
    return true;
}

// Removes the indices of UVs and normals that do not exist, and of normals that are zero.
static void drop_unusable_indices(const FaceSet *set, Corner *corners, size_t count) {
    for (size_t i = 0; i < count; i++) {
        Corner *corner = &corners[i];
        if (corner->uv >= set->uvs.count) {
            corner->uv = NO_INDEX;
        }
        if (corner->normal >= set->normals.count ||
            glms_vec3_norm2(set->normals.items[corner->normal]) == 0) {
            corner->normal = NO_INDEX;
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

// With no faces to pair them up, exporters write one normal or UV for each position, in order.
static void pair_by_order(const FaceSet *set, ObjLoosePart *part) {
    for (size_t i = 0; i < part->corners.count; i++) {
        Corner *corner = &part->corners.items[i];
        if (corner->uv == NO_INDEX && set->uvs.count == set->positions.count) {
            corner->uv = corner->position;
        }
        if (corner->normal == NO_INDEX && set->normals.count == set->positions.count) {
            corner->normal = corner->position;
        }
    }
}

static void drop_broken_primitives(const FaceSet *set, ObjLoosePart *part) {
    Corner *corners = part->corners.items;
    const size_t step = part->primitive == PRIMITIVE_LINES ? 2 : 1;
    size_t kept = 0;
    for (size_t i = 0; i < part->corners.count; i += step) {
        const Corner first = corners[i];
        const Corner last = corners[i + step - 1];
        if (first.position < set->positions.count && last.position < set->positions.count) {
            corners[kept] = first;
            corners[kept + step - 1] = last;
            kept += step;
        }
    }
    part->corners.count = kept;
}

static void finish_loose_parts(ObjFile *obj) {
    size_t kept = 0;
    for (size_t i = 0; i < obj->loose_parts.count; i++) {
        ObjLoosePart part = obj->loose_parts.items[i];
        drop_broken_primitives(&obj->set, &part);
        if (part.primitive == PRIMITIVE_POINTS && obj->set.faces.count == 0) {
            pair_by_order(&obj->set, &part);
        }
        drop_unusable_indices(&obj->set, part.corners.items, part.corners.count);
        if (part.corners.count > 0) {
            obj->loose_parts.items[kept++] = part;
        } else {
            free(part.corners.items);
        }
    }
    obj->loose_parts.count = kept;
}

bool obj_finish_elements(Parser *parser) {
    FaceSet *set = &parser->obj->set;
    for (List list = LIST_POSITIONS; list < LIST_COUNT; list++) {
        if (!check_forward_references(parser, list)) {
            return false;
        }
    }
    if (set->normals.count > 0 || parser->forward_references[LIST_UVS].count > 0 ||
        parser->forward_references[LIST_NORMALS].count > 0) {
        drop_unusable_indices(set, set->corners.items, set->corners.count);
    }
    for (size_t i = 0; i < set->faces.count; i++) {
        if (set->faces.items[i].count > 3) {
            drop_repeated_corners(set, &set->faces.items[i]);
        }
    }
    finish_loose_parts(parser->obj);
    return true;
}
