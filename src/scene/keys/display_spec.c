#include "scene/keys/display_spec.h"

#include "scene/keys/material_spec.h"

#define AT(member) .offset = offsetof(DisplaySpec, member)

static const char *const modes[] = {"solid", "wireframe", "points", NULL};

static const Field fields[] = {
    {"mode", FIELD_ENUM, AT(mode), "\"solid\"", .words = modes,
     .meaning = "Draw triangles, their edges or their corners"},
    {"point_size", FIELD_NUMBER, AT(point_size), "2", .min = 1, .max = 32, .flags = KEY_ANIMATED,
     .meaning = "The width of a point, in pixels"},
    {"shading", FIELD_ENUM, AT(shading), .words = shading_names,
     .meaning = "In place of that of every lit material, those of models too"},
    {"flat", FIELD_BOOL, AT(flat), "false", .flags = KEY_ANIMATED,
     .meaning = "True shades every triangle flat"},
    {"textures", FIELD_BOOL, AT(textures), "true", .flags = KEY_ANIMATED,
     .meaning = "False gives each colour map its mean colour; holes stay"},
    {"normal_maps", FIELD_BOOL, AT(normal_maps), "true", .flags = KEY_ANIMATED,
     .meaning = "False leaves off normal maps"},
    {"shadows", FIELD_BOOL, AT(shadows), "true", .flags = KEY_ANIMATED,
     .meaning = "False switches off every light's shadows"},
    {"light_markers", FIELD_BOOL, AT(light_markers), "false", .flags = KEY_ANIMATED,
     .meaning = "True puts a small cube of its colour at each light"},
    {"marker_size", FIELD_NUMBER, AT(marker_size), .flags = KEY_POSITIVE,
     .meaning = "The cubes' side; 2% of the picture's height unless given"},
    {"shadow_map", FIELD_TEXT, AT(shadow_map),
     .meaning =
         "A light's name or index: show its shadow map instead of the scene, darker for nearer"},
};

const Table display_table = {"display", sizeof(DisplaySpec), FIELDS(fields)};
