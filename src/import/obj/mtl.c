#include "import/obj/mtl.h"

#include "base/files/locate.h"
#include "import/obj/mtl_map.h"

#include <string.h>

typedef enum { KA, KD, KS, KE, COLOR_COUNT } ColorKey;
typedef enum { NS, D, TR, ILLUM, NUMBER_COUNT } NumberKey;

// A material's statements, as written. They are interpreted after parsing, because their meaning
// depends on which statements are absent and never on their order.
struct MtlEntry {
    const char *path; // the path of the MTL file
    bool from_blender;
    vec3s colors[COLOR_COUNT];
    bool has_color[COLOR_COUNT];
    float numbers[NUMBER_COUNT];
    bool has_number[NUMBER_COUNT];
    MtlMap maps[MAP_COUNT]; // a map's name is NULL if the material lacks that map
    bool has_normal_map;    // the normal map came from `norm`, so a bump map does not replace it
};

typedef struct {
    MtlLibrary *library;
    Cursor cursor;
    Warnings *warnings;
    Error *error;
    bool from_blender;
    MtlEntry *entry; // NULL before the first newmtl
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

static bool parse_color(Parser *parser, ColorKey key) {
    Cursor *cursor = &parser->cursor;
    if (skip_word_if(cursor, "spectral")) {
        return cursor_warn(cursor, parser->warnings, parser->error,
                           "spectral colours are not read; using the default");
    }
    const bool xyz = skip_word_if(cursor, "xyz");
    vec3s color;
    const int count = cursor_numbers(cursor, color.raw, 1, 3, parser->error);
    if (count == 0) {
        return false;
    }
    if (count == 2) {
        return CURSOR_FAIL(cursor, parser->error, "a colour is 1 or 3 numbers, not 2");
    }
    color = count == 1 ? VEC3(color.x, color.x, color.x) : color;
    parser->entry->colors[key] = glms_vec3_clamp(xyz ? rgb_from_xyz(color) : color, 0, FLT_MAX);
    parser->entry->has_color[key] = true;
    return true;
}

static bool parse_number(Parser *parser, NumberKey key) {
    skip_word_if(&parser->cursor, "-halo");
    parser->entry->has_number[key] = true;
    return cursor_numbers(&parser->cursor, &parser->entry->numbers[key], 1, 1, parser->error);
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
    static const char *const NUMBERS[] = {[NS] = "Ns", [D] = "d", [TR] = "Tr", [ILLUM] = "illum"};
    static const struct {
        const char *keyword;
        MapSlot slot;
        bool is_normal_map;
    } MAPS[] = {
        {"map_Kd", MAP_COLOR, false},    {"map_Ks", MAP_SPECULAR, false},
        {"map_Ke", MAP_EMISSIVE, false}, {"map_d", MAP_OPACITY, false},
        {"map_Bump", MAP_NORMAL, false}, {"bump", MAP_NORMAL, false},
        {"norm", MAP_NORMAL, true},      {"map_Kn", MAP_NORMAL, true},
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

bool mtl_parse(MtlLibrary *library, const char *text, const char *path, Warnings *warnings,
               Error *error) {
    Parser parser = {.library = library,
                     .cursor = {text, arena_copy_string(&library->arena, path), 1},
                     .warnings = warnings,
                     .error = error};
    if (!parser.cursor.path) {
        return FAIL_MEMORY(error);
    }
    parser.from_blender = header_names_blender(parser.cursor);
    for (; *parser.cursor.at; cursor_next_line(&parser.cursor)) {
        if (!parse_statement(&parser)) {
            return false;
        }
    }
    return true;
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

static bool is_black(vec3s color) {
    return glms_vec3_max(color) == 0;
}

// A map multiplies its colour, so the colour defaults to white if the material has only the map.
static vec3s color_factor(const MtlEntry *entry, ColorKey key, MapSlot slot, vec3s fallback) {
    if (entry->has_color[key]) {
        return entry->colors[key];
    }
    return entry->maps[slot].name ? VEC3(1, 1, 1) : fallback;
}

static void fill_surface(const MtlEntry *entry, Surface *surface) {
    surface->color = color_factor(entry, KD, MAP_COLOR, surface->color);
    if (entry->maps[MAP_COLOR].name && is_black(surface->color)) {
        surface->color = VEC3(1, 1, 1);
    }
    // Blender's Ka is not an ambient colour: it is either white or the material's metalness.
    if (!is_black(entry->colors[KA]) && !entry->from_blender) {
        surface->ambient = entry->colors[KA];
    }
    if (!entry->has_number[ILLUM] || entry->numbers[ILLUM] >= 2) {
        surface->specular = color_factor(entry, KS, MAP_SPECULAR, surface->specular);
    }
    surface->emissive = color_factor(entry, KE, MAP_EMISSIVE, surface->emissive);
    if (entry->has_number[NS]) {
        surface->shininess = glm_max(entry->numbers[NS], 1);
    }
    surface->opacity =
        glm_clamp_zo(entry->has_number[D] ? entry->numbers[D] : 1 - entry->numbers[TR]);
    if (entry->maps[MAP_NORMAL].name) {
        surface->normal_strength = entry->maps[MAP_NORMAL].strength;
    }
}

// Returns the expected path for a missing file, so that the texture loader warns about it.
static char *texture_path(const char *name, const char *library_path, const char *model_path) {
    char *path;
    if (!locate_file(library_path, name, &path) ||
        (!path && !locate_file(model_path, name, &path))) {
        return NULL;
    }
    return path ? path : locate_expected(library_path, name);
}

static const Texture *request_texture(const MtlEntry *entry, MapSlot slot, const char *model_path,
                                      TextureSet *textures) {
    const MtlMap *map = &entry->maps[slot];
    Buffer location = {0};
    buffer_printf(&location, "%s:%zu", entry->path, map->line);
    char *path = texture_path(map->name, entry->path, model_path);
    const TextureRequest request = {.path = path,
                                    .use = material_slot_use(slot),
                                    .channel = map->channel,
                                    .base = map->base,
                                    .gain = map->gain,
                                    .optional = true,
                                    .named_by = location.data};
    const Texture *texture =
        path && !location.failed ? texture_set_request(textures, &request) : NULL;
    free(path);
    buffer_free(&location);
    return texture;
}

bool mtl_material(const MtlEntry *entry, const char *model_path, TextureSet *textures,
                  Material *material, Error *error) {
    *material = material_default();
    fill_surface(entry, &material->surface);
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        if (entry->maps[slot].name) {
            material->maps[slot] = (Map){request_texture(entry, slot, model_path, textures),
                                         entry->maps[slot].sampling};
            if (!material->maps[slot].texture) {
                return FAIL_MEMORY(error);
            }
        }
    }
    return true;
}

void mtl_destroy(MtlLibrary *library) {
    names_free(&library->names);
    free(library->entries.items);
    arena_free(&library->arena);
    *library = (MtlLibrary){0};
}
