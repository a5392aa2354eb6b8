// Colours in PLY and OFF. Neither format says what full intensity is, so the values decide.
#include "import/indexed.h"

#include "image/srgb.h"

bool colors_add(Colors *colors, size_t index, vec4s color) {
    if (colors->count == 0 && !is_given(color)) {
        return true;
    }
    if (!ARRAY_RESERVE(colors, index + 1 - colors->count)) {
        return false;
    }
    while (colors->count < index) {
        colors->items[colors->count++] = NO_COLOR;
    }
    colors->items[colors->count++] = color;
    return true;
}

static void colors_clear(Colors *colors) {
    free(colors->items);
    *colors = (Colors){0};
}

static float full_intensity(float highest, bool integers) {
    if (integers) {
        return highest > 255 ? 65535 : 255;
    }
    return highest > 1.5F ? 255 : 1;
}

// Replaces numbers that are not finite, and returns the highest colour channel and alpha.
static vec2s measure(Colors *colors, Stream *stream) {
    vec2s highest = {{0, 0}};
    for (size_t i = 0; i < colors->count; i++) {
        vec4s *color = &colors->items[i];
        if (!is_given(*color)) {
            continue;
        }
        if (!isfinite(color->x + color->y + color->z + color->w)) {
            stream_warn(stream, "some colours are not finite; using the default for them");
            *color = NO_COLOR;
            continue;
        }
        highest.x = glm_max(glm_max(highest.x, color->x), glm_max(color->y, color->z));
        highest.y = glm_max(highest.y, fabsf(color->w));
    }
    return highest;
}

// An alpha of -1 means that the file gives none.
static void colors_finish(Colors *colors, Stream *stream) {
    const vec2s highest = measure(colors, stream);
    if (highest.x == 0 && highest.y == 0) {
        colors_clear(colors); // The exporter never set them.
        return;
    }
    const float full = full_intensity(highest.x, colors->integers);
    const float opaque = full_intensity(highest.y, highest.y > 255);
    float table[256];
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        table[i] = srgb_to_linear(glm_min((float)i / full, 1));
    }
    const vec4s plain = glms_vec4(material_default().surface.color, 1);
    for (size_t i = 0; i < colors->count; i++) {
        vec4s *color = &colors->items[i];
        if (!is_given(*color)) {
            *color = plain;
            continue;
        }
        for (int k = 0; k < 3; k++) {
            const float value = glm_clamp(color->raw[k], 0, full);
            const int whole = (int)value;
            color->raw[k] =
                whole < 256 && (float)whole == value ? table[whole] : srgb_to_linear(value / full);
        }
        // Scanners leave every alpha at 0. It stays positive, as 0 means no colour in a FaceSet.
        color->w = color->w < 0 || highest.y == 0 ? 1 : glm_clamp(color->w / opaque, 1e-6F, 1);
    }
}

static bool is_uniform(const Colors *colors) {
    for (size_t i = 1; i < colors->count; i++) {
        if (!glms_vec4_eqv(colors->items[i], colors->items[0])) {
            return false;
        }
    }
    return true;
}

// Whether the list has only one grey, which is what editors save for colours that nobody set.
static bool is_placeholder(const Colors *colors) {
    const vec4s first = colors->items[0];
    return first.x == first.y && first.y == first.z && is_uniform(colors);
}

void indexed_finish_colors(Indexed *indexed) {
    Colors *vertices = &indexed->colors;
    Colors *faces = &indexed->face_colors;
    colors_finish(vertices, indexed->stream);
    colors_finish(faces, indexed->stream);
    colors_finish(&indexed->lines.colors, indexed->stream);
    colors_finish(&indexed->points.colors, indexed->stream);
    if (vertices->count == 0 || faces->count == 0) {
        return;
    }
    if (is_placeholder(faces)) {
        colors_clear(faces);
    } else if (!is_placeholder(vertices)) {
        stream_warn(indexed->stream, "vertices and faces both have colours; using the vertices'");
        colors_clear(faces);
    }
}
