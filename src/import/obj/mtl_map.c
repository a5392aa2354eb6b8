#include "import/obj/mtl_map.h"

#include <string.h>

// Reads one to three numbers. The third applies only to 3D textures, and is discarded.
static bool parse_uvw(Cursor *cursor, vec2s *uv, Error *error) {
    if (!cursor_numbers(cursor, &uv->x, 1, 1, error)) {
        return false;
    }
    float w;
    if (cursor_try_number(cursor, &uv->y)) {
        cursor_try_number(cursor, &w);
    }
    return true;
}

static bool parse_scale(MtlMap *map, Cursor *cursor, Error *error) {
    return parse_uvw(cursor, &map->sampling.scale, error);
}

static bool parse_offset(MtlMap *map, Cursor *cursor, Error *error) {
    return parse_uvw(cursor, &map->sampling.offset, error);
}

static bool parse_strength(MtlMap *map, Cursor *cursor, Error *error) {
    return cursor_numbers(cursor, &map->strength, 1, 1, error);
}

static bool parse_range(MtlMap *map, Cursor *cursor, Error *error) {
    if (!cursor_numbers(cursor, &map->base, 1, 1, error)) {
        return false;
    }
    if (cursor_try_number(cursor, &map->gain) && map->gain == 0) {
        map->gain = FLT_MIN; // a TextureRequest treats a gain of 0 as 1
    }
    return true;
}

static bool parse_clamp(MtlMap *map, Cursor *cursor, Error *error) {
    const Word word = cursor_word(cursor);
    const bool on = word_is(word, "on") || word_is(word, "1");
    map->sampling.wrap[0] = map->sampling.wrap[1] = on ? WRAP_CLAMP : WRAP_REPEAT;
    return on || word_is(word, "off") || word_is(word, "0") ||
           CURSOR_FAIL(cursor, error, "-clamp takes on or off, not \"%.*s\"",
                       WORD_PRINTF_ARGS(word));
}

static bool parse_channel(MtlMap *map, Cursor *cursor, Error *error) {
    static const struct {
        const char *letter;
        TextureChannel channel;
    } CHANNELS[] = {{"r", CHANNEL_RED},      {"g", CHANNEL_GREEN}, {"b", CHANNEL_BLUE},
                    {"m", CHANNEL_ALPHA},    {"a", CHANNEL_ALPHA}, {"l", CHANNEL_LUMINANCE},
                    {"z", CHANNEL_LUMINANCE}};
    const Word word = cursor_word(cursor);
    for (size_t i = 0; i < COUNT_OF(CHANNELS); i++) {
        if (word_is(word, CHANNELS[i].letter)) {
            map->channel = CHANNELS[i].channel;
            return true;
        }
    }
    return CURSOR_FAIL(cursor, error, "-imfchan takes r, g, b, m, l or z, not \"%.*s\"",
                       WORD_PRINTF_ARGS(word));
}

static bool skip_uvw(MtlMap *map, Cursor *cursor, Error *error) {
    (void)map;
    vec2s unused;
    return parse_uvw(cursor, &unused, error);
}

static bool skip_word(MtlMap *map, Cursor *cursor, Error *error) {
    (void)map, (void)error;
    cursor_word(cursor);
    return true;
}

typedef struct {
    const char *name;
    bool (*parse)(MtlMap *map, Cursor *cursor, Error *error);
} Option;

static const Option *find_option(Word word) {
    static const Option OPTIONS[] = {
        {"-s", parse_scale},   {"-o", parse_offset},       {"-bm", parse_strength},
        {"-mm", parse_range},  {"-clamp", parse_clamp},    {"-imfchan", parse_channel},
        {"-t", skip_uvw},      {"-blendu", skip_word},     {"-blendv", skip_word},
        {"-boost", skip_word}, {"-cc", skip_word},         {"-texres", skip_word},
        {"-type", skip_word},  {"-colorspace", skip_word},
    };
    for (size_t i = 0; i < COUNT_OF(OPTIONS); i++) {
        if (word_is(word, OPTIONS[i].name)) {
            return &OPTIONS[i];
        }
    }
    return NULL;
}

// The file name consists of the words that are not options. Some exporters put options after the
// name.
static bool parse_arguments(MtlMap *map, Cursor *arguments, Arena *arena, Error *error) {
    const char *start = NULL;
    const char *end = NULL;
    for (cursor_skip_blanks(arguments); *arguments->at; cursor_skip_blanks(arguments)) {
        const Word word = cursor_word(arguments);
        const Option *option = find_option(word);
        if (!option) {
            arguments->at += word.length == 0; // a `#` here is part of the name
            start = start ? start : word.text;
            end = arguments->at;
        } else if (!option->parse(map, arguments, error)) {
            return false;
        }
    }
    if (start) {
        char *name = arena_alloc(arena, (size_t)(end - start) + 1, 1);
        if (!name) {
            return FAIL_MEMORY(error);
        }
        map->name = memcpy(name, start, (size_t)(end - start));
    }
    return true;
}

bool mtl_map_parse(MtlMap *map, Cursor *cursor, Arena *arena, Error *error) {
    *map = (MtlMap){
        .name = "", .line = cursor->line, .sampling.scale = {{1, 1}}, .gain = 1, .strength = 1};
    Buffer scratch = {0};
    Cursor arguments = {cursor_name(cursor, &scratch), cursor->path, map->line};
    const bool ok =
        arguments.at ? parse_arguments(map, &arguments, arena, error) : FAIL_MEMORY(error);
    buffer_free(&scratch);
    return ok;
}
