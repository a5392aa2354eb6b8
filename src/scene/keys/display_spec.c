#include "scene/keys/display_spec.h"

#include "scene/keys/material_spec.h"

#define AT(member) .offset = offsetof(DisplaySpec, member)

static const char *const modes[] = {"solid", "wireframe", "points", NULL};

static const Field fields[] = {
    {"mode", FIELD_ENUM, AT(mode), "\"solid\"", .choices = modes,
     .meaning = "Whether to draw triangles, their edges or their vertices"},
    {"point_size", FIELD_NUMBER, AT(point_size), "2", .min = 1, .max = 32, .flags = KEY_ANIMATED,
     .meaning = "The width of a point, in pixels"},
    {"shading", FIELD_ENUM, AT(shading), .choices = shading_names,
     .meaning =
         "Overrides the shading model of every lit material, including those in model files"},
    {"flat", FIELD_BOOL, AT(flat), "false", .flags = KEY_ANIMATED,
     .meaning = "If true, every triangle is flat-shaded"},
    {"textures", FIELD_BOOL, AT(textures), "true", .flags = KEY_ANIMATED,
     .meaning = "If false, each colour map is replaced by its mean colour; cut-outs are kept"},
    {"normal_maps", FIELD_BOOL, AT(normal_maps), "true", .flags = KEY_ANIMATED,
     .meaning = "If false, normal maps are ignored"},
    {"shadows", FIELD_BOOL, AT(shadows), "true", .flags = KEY_ANIMATED,
     .meaning = "If false, no light casts shadows"},
    {"light_markers", FIELD_BOOL, AT(light_markers), "false", .flags = KEY_ANIMATED,
     .meaning = "If true, each light is marked by a small cube of its colour"},
    {"marker_size", FIELD_NUMBER, AT(marker_size), .flags = KEY_POSITIVE,
     .meaning = "Edge length of the light markers. Default: 2% of the picture's height"},
    {"shadow_map", FIELD_TEXT, AT(shadow_map),
     .meaning = "The name or index of a light whose shadow map is shown instead of the scene; "
                "nearer is darker"},
};

const Table display_table = {"display", sizeof(DisplaySpec), FIELDS(fields)};
