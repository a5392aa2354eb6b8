#include "import/obj/mtl.h"

#include "import/obj/mtl_entry.h"

#include <string.h>

typedef struct {
    MtlLibrary *library;
    Cursor cursor;
    Warnings *warnings;
    Error *error;
    bool from_blender;
    MtlEntry *entry; // NULL before the first newmtl
    bool warned_of_value;
} Parser;

static bool parse_newmtl(Parser *parser) {
    MtlLibrary *library = parser->library;
    Buffer scratch = {0};
    const char *name = cursor_name(&parser->cursor, &scratch);
    MtlEntry *entry = arena_alloc(&library->arena, 1, sizeof *entry);
    uint32_t number;
    const bool ok = name && entry && ARRAY_RESERVE(&library->entries, 1) &&
                    names_add(&library->names, name, &number);
    buffer_free(&scratch);
    if (!ok) {
        return FAIL_MEMORY(parser->error);
    }
    if (number == library->entries.count) {
        library->entries.items[library->entries.count++] = entry;
    }
    entry->path = parser->cursor.path;
    entry->from_blender = parser->from_blender;
    parser->entry = entry;
    return true;
}

static bool skip_word_if(Cursor *cursor, const char *word) {
    Cursor ahead = *cursor;
    const bool matches = word_is(cursor_word(&ahead), word);
    *cursor = matches ? ahead : *cursor;
    return matches;
}

// CIE XYZ to linear sRGB (IEC 61966-2-1).
static vec3s rgb_from_xyz(vec3s xyz) {
    return VEC3(glms_vec3_dot(xyz, VEC3(3.2406F, -1.5372F, -0.4986F)),
                glms_vec3_dot(xyz, VEC3(-0.9689F, 1.8758F, 0.0415F)),
                glms_vec3_dot(xyz, VEC3(0.0557F, -0.2040F, 1.0570F)));
}

static bool ignore_value(Parser *parser) {
    const bool first = !parser->warned_of_value;
    parser->warned_of_value = true;
    return !first || cursor_warn(&parser->cursor, parser->warnings, parser->error,
                                 "a value is not a finite number; such statements are ignored");
}

static bool parse_color(Parser *parser, ColorKey key) {
    Cursor *cursor = &parser->cursor;
    if (skip_word_if(cursor, "spectral")) {
        return cursor_warn(cursor, parser->warnings, parser->error,
                           "spectral colours are not read; using the default");
    }
    const bool xyz = skip_word_if(cursor, "xyz");
    double n[3] = {0};
    const int count = cursor_doubles(cursor, n, 1, 3, parser->error);
    if (count == 0) {
        return false;
    }
    if (count == 2) {
        return CURSOR_FAIL(cursor, parser->error, "a colour is 1 or 3 numbers, not 2");
    }
    if (isnan(n[0] + n[1] + n[2])) {
        return ignore_value(parser);
    }
    const vec3s color =
        count == 1 ? glms_vec3_broadcast((float)n[0]) : VEC3((float)n[0], (float)n[1], (float)n[2]);
    parser->entry->colors[key] = glms_vec3_clamp(xyz ? rgb_from_xyz(color) : color, 0, FLT_MAX);
    parser->entry->has_color[key] = true;
    return true;
}

static bool parse_number(Parser *parser, NumberKey key) {
    skip_word_if(&parser->cursor, "-halo");
    double number = NAN;
    // Pr and Pm are extensions, which a file can be drawn without.
    if (!cursor_doubles(&parser->cursor, &number, 1, 1, parser->error)) {
        return (key == PR || key == PM) && ignore_value(parser);
    }
    if (isnan(number)) {
        return ignore_value(parser);
    }
    parser->entry->numbers[key] = (float)number;
    parser->entry->has_number[key] = true;
    return true;
}

// Only PBR shading uses these statements, so warn_of_unread_factors reports a malformed one later.
static void parse_factor(Parser *parser, FactorKey key) {
    MtlEntry *entry = parser->entry;
    double n[3] = {0};
    Error unused;
    const int count = cursor_doubles(&parser->cursor, n, 1, key == TF ? 3 : 1, &unused);
    if (count == 0 || count == 2 || isnan(n[0] + n[1] + n[2])) {
        entry->unread_factor_line = parser->cursor.line;
        return;
    }
    entry->factors[key] =
        count == 1 ? glms_vec3_broadcast((float)n[0]) : VEC3((float)n[0], (float)n[1], (float)n[2]);
}

static bool parse_map(Parser *parser, MapSlot slot, bool is_normal_map) {
    MtlEntry *entry = parser->entry;
    MtlMap map;
    if (!mtl_map_parse(&map, &parser->cursor, &parser->library->arena, parser->error)) {
        return false;
    }
    const bool superseded = slot == MAP_NORMAL && entry->has_normal_map && !is_normal_map;
    if (*map.name && !superseded) {
        entry->maps[slot] = map;
        entry->has_normal_map |= is_normal_map;
    }
    return true;
}

// Exporters add many statements of their own, so unknown statements are skipped without a warning.
static bool parse_statement(Parser *parser) {
    static const char *const COLORS[] = {[KA] = "Ka", [KD] = "Kd", [KS] = "Ks", [KE] = "Ke"};
    static const char *const NUMBERS[] = {
        [NS] = "Ns", [D] = "d", [TR] = "Tr", [ILLUM] = "illum", [PR] = "Pr", [PM] = "Pm"};
    static const char *const FACTORS[] = {
        [NI] = "Ni", [TF] = "Tf",       [PC] = "Pc",        [PCR] = "Pcr",
        [PS] = "Ps", [ANISO] = "aniso", [ANISOR] = "anisor"};
    static const struct {
        const char *keyword;
        MapSlot slot;
        bool is_normal_map;
    } MAPS[] = {
        {"map_Kd", MAP_COLOR, false},       {"map_Ks", MAP_SPECULAR, false},
        {"map_Ke", MAP_EMISSIVE, false},    {"map_d", MAP_OPACITY, false},
        {"map_Bump", MAP_NORMAL, false},    {"bump", MAP_NORMAL, false},
        {"norm", MAP_NORMAL, true},         {"map_Kn", MAP_NORMAL, true},
        {"map_Pr", MAP_ROUGHNESS, false},   {"map_Pm", MAP_METALLIC, false},
        {"map_Pc", MAP_CLEARCOAT, false},   {"map_Pcr", MAP_CLEARCOAT_ROUGHNESS, false},
        {"map_Ps", MAP_SHEEN_COLOR, false}, {"map_Tf", MAP_TRANSMISSION, false},
    };
    const Word keyword = cursor_word(&parser->cursor);
    if (word_is(keyword, "newmtl")) {
        return parse_newmtl(parser);
    }
    if (!parser->entry) {
        return true;
    }
    for (ColorKey key = KA; key < COLOR_COUNT; key++) {
        if (word_is(keyword, COLORS[key])) {
            return parse_color(parser, key);
        }
    }
    for (NumberKey key = NS; key < NUMBER_COUNT; key++) {
        if (word_is(keyword, NUMBERS[key])) {
            return parse_number(parser, key);
        }
    }
    for (FactorKey key = NI; key < FACTOR_KEY_COUNT; key++) {
        if (word_is(keyword, FACTORS[key])) {
            parse_factor(parser, key);
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(MAPS); i++) {
        if (word_is(keyword, MAPS[i].keyword)) {
            return parse_map(parser, MAPS[i].slot, MAPS[i].is_normal_map);
        }
    }
    return true;
}

static bool header_names_blender(Cursor cursor) {
    while (*cursor.at && !cursor_has_more(&cursor)) {
        if (memmem(cursor.at, strcspn(cursor.at, "\n"), "Blender", strlen("Blender"))) {
            return true;
        }
        cursor_next_line(&cursor);
    }
    return false;
}

// Tr is transparency to most exporters, but opacity to others, such as older versions of MeshLab.
// Nobody exports invisible materials, so a file with a lone Tr of 1, and none of 0, is of that
// kind.
static void decide_tr_meaning(MtlLibrary *library, size_t first_entry) {
    bool has_one = false;
    bool has_zero = false;
    for (size_t i = first_entry; i < library->entries.count; i++) {
        const MtlEntry *entry = library->entries.items[i];
        has_one |= entry->numbers[TR] >= 1 && !entry->has_number[D];
        has_zero |= entry->has_number[TR] && entry->numbers[TR] <= 0;
    }
    for (size_t i = first_entry; i < library->entries.count; i++) {
        library->entries.items[i]->tr_is_opacity = has_one && !has_zero;
    }
}

static bool warn_of_unread_factors(Parser *parser, size_t first_entry) {
    for (size_t i = first_entry; i < parser->library->entries.count; i++) {
        const MtlEntry *entry = parser->library->entries.items[i];
        if (entry->unread_factor_line && mtl_entry_is_pbr(entry)) {
            parser->cursor.line = entry->unread_factor_line;
            return ignore_value(parser);
        }
    }
    return true;
}

bool mtl_parse(MtlLibrary *library, const char *text, const char *path, Warnings *warnings,
               Error *error) {
    Parser parser = {.library = library,
                     .cursor = {text, arena_copy_string(&library->arena, path), 1},
                     .warnings = warnings,
                     .error = error};
    if (!parser.cursor.path) {
        return FAIL_MEMORY(error);
    }
    const size_t first_entry = library->entries.count;
    parser.from_blender = header_names_blender(parser.cursor);
    for (; *parser.cursor.at; cursor_next_line(&parser.cursor)) {
        if (!parse_statement(&parser)) {
            return false;
        }
    }
    decide_tr_meaning(library, first_entry);
    return warn_of_unread_factors(&parser, first_entry);
}

const MtlEntry *mtl_find(const MtlLibrary *library, const char *name) {
    uint32_t number;
    if (names_find(&library->names, name, &number)) {
        return library->entries.items[number];
    }
    for (size_t i = 0; i < library->entries.count; i++) {
        if (strcasecmp(library->names.list.items[i], name) == 0) {
            return library->entries.items[i];
        }
    }
    return NULL;
}

void mtl_destroy(MtlLibrary *library) {
    names_free(&library->names);
    free(library->entries.items);
    arena_free(&library->arena);
    *library = (MtlLibrary){0};
}
