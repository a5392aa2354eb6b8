#include "scene/schema/hints.h"

#include "base/array.h"
#include "base/files/json.h"

#include <ctype.h>
#include <string.h>

// What other programs call gnomon's keys and values. A word may have several meanings, and the one
// that is valid in its place is suggested.
static const struct {
    const char *ours, *theirs; // `theirs` is a list of words, separated by spaces
} SYNONYMS[] = {
    // Values
    {"box", "cube cuboid block"},
    {"sphere", "ball uvsphere icosphere"},
    {"plane", "quad rectangle square ground floor"},
    {"torus", "donut doughnut ring"},
    {"tube", "pipe curve"},
    {"directional", "sun sunlight distant parallel"},
    {"point", "omni bulb lamp"},
    {"area", "rect rectangle rectarea softbox panel"},
    {"pbr", "standard physical principled"},
    {"unlit", "basic emission shadeless"},
    {"blinn-phong", "lambert matte diffuse"},
    {"mask", "cutout clip"},
    {"blend", "transparent"},
    {"none", "off linear"},
    {"aces", "filmic"},
    // Materials
    {"color", "albedo diffuse basecolor basecolorfactor diffusecolor"},
    {"metallic", "metalness metal"},
    {"metallic_map", "metalnessmap"},
    {"texture", "map image albedomap diffusemap colormap basecolortexture"},
    {"normal_map", "normal bump bumpmap normaltexture"},
    {"occlusion_map", "ao aomap"},
    {"opacity_map", "alphamap"},
    {"opacity", "alpha transparency transparent"},
    {"emissive", "emission glow"},
    {"double_sided", "twosided side"},
    {"transmission", "glass"},
    {"ior", "refraction refractiveindex"},
    {"tiling", "repeat uvscale"},
    // Objects, cameras and lights
    {"position", "translation translate location eye origin"},
    {"rotation", "rotate euler orientation"},
    {"model", "mesh file src url"},
    {"shape", "type geometry primitive"},
    {"cast_shadows", "shadows"},
    {"shadows", "castshadow castshadows"},
    {"intensity", "strength power energy brightness"},
    {"outer", "angle cone"},
    {"fov", "yfov fovy fieldofview viewangle"},
    {"target", "center focalpoint"},
    // The scene and its image
    {"objects", "meshes models nodes shapes"},
    {"environment", "hdri ibl envmap"},
    {"sky", "skybox"},
    {"ambient_occlusion", "ao ssao"},
    {"size", "resolution width height dimensions"},
    {"samples", "spp"},
    {"tonemap", "tonemapping"},
    {"background", "backgroundcolor clearcolor"},
};

// Ignores the word's letter case, underscores, hyphens and spaces.
static bool is_spelling_of(const char *word, const char *letters, size_t count) {
    for (word += strspn(word, "_- "); count > 0; count--) {
        if (tolower((unsigned char)*word++) != *letters++) {
            return false;
        }
        word += strspn(word, "_- ");
    }
    return !*word;
}

static bool is_synonym(const char *word, const char *candidate) {
    for (size_t i = 0; i < COUNT_OF(SYNONYMS); i++) {
        const char *list = strcmp(SYNONYMS[i].ours, candidate) == 0 ? SYNONYMS[i].theirs : "";
        while (*list) {
            const size_t length = strcspn(list, " ");
            if (is_spelling_of(word, list, length)) {
                return true;
            }
            list += length + strspn(list + length, " ");
        }
    }
    return false;
}

void hints_offer(Suggestion *suggestion, const char *candidate) {
    suggestion_offer(suggestion, candidate);
    if (is_synonym(suggestion->word, candidate)) {
        suggestion->best = candidate;
        suggestion->distance = 0;
    }
}

static Suggestion nearest_key(const Table *table, const char *key) {
    Suggestion suggestion = {.word = key};
    for (size_t i = 0; i < table->field_count; i++) {
        if (table_find(table, table->fields[i].name, ~0U) == &table->fields[i]) {
            hints_offer(&suggestion, table->fields[i].name);
        }
    }
    return suggestion;
}

static bool is_close(const Suggestion *suggestion) {
    return suggestion->best && suggestion->distance <= 1;
}

void hints_explain_key(const Table *table, const char *key, Error *error) {
    const Suggestion here = nearest_key(table, key);
    for (size_t i = 0; !is_close(&here) && i < table->field_count; i++) {
        const Field *field = &table->fields[i];
        if (field->type != FIELD_RECORD && field->type != FIELD_OPTIONAL) {
            continue;
        }
        const Suggestion inside = nearest_key(field->table, key);
        if (is_close(&inside)) {
            error_append(error, "; did you mean \"%s\": {\"%s\": ...}?", field->name, inside.best);
            return;
        }
    }
    suggestion_explain(&here, error);
}

void hints_explain_value(const Field *field, json_object *json, Error *error) {
    if (strcmp(field->name, "look_at") == 0 && json_object_is_type(json, json_type_array)) {
        error_append(error, "; \"look_at\" takes an object's name, and \"target\" takes a point");
    } else if (strcmp(field->name, "target") == 0 && json_object_is_type(json, json_type_string)) {
        error_append(error, "; \"target\" takes a point, and \"look_at\" takes an object's name");
    }
}
