// Reads the positions, colours, texture coordinates and normals of an OBJ file.
#include "import/obj/obj_parser.h"

#include "image/srgb.h"

static bool is_finite(const double n[3]) {
    return !isnan(n[0] + n[1] + n[2]);
}

static bool add_color(Parser *parser, const double n[3]) {
    FaceSet *set = &parser->obj->set;
    if (!is_finite(n)) {
        return WARN_ONCE(parser, FLAW_COLOR, &parser->cursor,
                         "a vertex colour is not finite; such colours are ignored");
    }
    if (!ARRAY_RESERVE(&set->colors, set->positions.count + 1 - set->colors.count)) {
        return FAIL_MEMORY(parser->error);
    }
    while (set->colors.count < set->positions.count) {
        set->colors.items[set->colors.count++] = glms_vec4_zero();
    }
    set->colors.items[set->colors.count++] = (vec4s){{(float)n[0], (float)n[1], (float)n[2], 1}};
    return true;
}

// A fourth number is a weight, which only curves use.
bool obj_parse_position(Parser *parser) {
    ObjFile *obj = parser->obj;
    const Cursor start = parser->cursor;
    double n[6];
    const int count = cursor_doubles(&parser->cursor, n, 3, 6, parser->error);
    if (count == 0 || (count == 6 && !add_color(parser, n + 3))) {
        return false;
    }
    if (!is_finite(n)) {
        n[0] = NAN; // so that x alone tells
        parser->bad_position = parser->bad_position.at ? parser->bad_position : start;
    } else if (!parser->has_origin) {
        obj->origin = VEC3(model_origin_for(n[0]), model_origin_for(n[1]), model_origin_for(n[2]));
        parser->has_origin = true;
    }
    const vec3s position = VEC3((float)(n[0] - obj->origin.x), (float)(n[1] - obj->origin.y),
                                (float)(n[2] - obj->origin.z));
    return ARRAY_PUSH(&obj->set.positions, position) || FAIL_MEMORY(parser->error);
}

bool obj_fail_bad_position(const Parser *parser) {
    Cursor cursor = parser->bad_position;
    Word word;
    double number;
    do {
        cursor_skip_blanks(&cursor);
        word.text = cursor.at;
    } while (cursor_doubles(&cursor, &number, 1, 1, parser->error) && !isnan(number));
    word.length = (size_t)(cursor.at - word.text);
    return CURSOR_FAIL(&cursor, parser->error, "\"%.*s\" is not a finite number",
                       WORD_PRINTF_ARGS(word));
}

bool obj_parse_uv(Parser *parser) {
    double n[3] = {0};
    if (!cursor_doubles(&parser->cursor, n, 1, 2, parser->error) ||
        (!is_finite(n) && !WARN_ONCE(parser, FLAW_UV, &parser->cursor,
                                     "a texture coordinate is not finite; such values become 0"))) {
        return false;
    }
    const vec2s uv = {{isnan(n[0]) ? 0 : (float)n[0], isnan(n[1]) ? 0 : (float)n[1]}};
    return ARRAY_PUSH(&parser->obj->set.uvs, uv) || FAIL_MEMORY(parser->error);
}

// A normal that cannot be used is stored as zero.
bool obj_parse_normal(Parser *parser) {
    double n[3];
    if (!cursor_doubles(&parser->cursor, n, 3, 3, parser->error)) {
        return false;
    }
    vec3s normal = VEC3(0, 0, 0);
    if (is_finite(n)) {
        normal = normalize_or(VEC3((float)n[0], (float)n[1], (float)n[2]), normal);
    } else if (!WARN_ONCE(parser, FLAW_NORMAL, &parser->cursor,
                          "a normal is not finite; such normals count as missing")) {
        return false;
    }
    return ARRAY_PUSH(&parser->obj->set.normals, normal) || FAIL_MEMORY(parser->error);
}

// The file does not say whether vertex colours range up to 1 or to 255. A value slightly over 1 is
// treated as a rounding error.
void obj_make_colors_linear(FaceSet *set) {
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
