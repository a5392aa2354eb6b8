#include "scene/keys/ambient_spec.h"

#define AT(member) .offset = offsetof(EnvironmentSpec, member)

static const Field environment_fields[] = {
    {"map", FIELD_FILE, AT(map), .flags = KEY_REQUIRED,
     .meaning = "An equirectangular Radiance HDR, or a plain picture; its middle is towards +X"},
    {"intensity", FIELD_NUMBER, AT(intensity), "1", .max = NUMBER_LIMIT, .flags = KEY_ANIMATED,
     .meaning = "Multiplies it"},
    {"rotation", FIELD_NUMBER, AT(rotation), "0", .flags = KEY_ANIMATED,
     .meaning = "Turns it about the scene's `up`"},
    {"visible", FIELD_BOOL, AT(visible), .flags = KEY_ANIMATED,
     .meaning = "Whether it shows behind the scene; unless given, it does if there is no `sky` or "
                "`background`"},
    {"blur", FIELD_NUMBER, AT(blur), "0", .max = 1, .flags = KEY_ANIMATED,
     .meaning = "Shows it as a mirror of this roughness would"},
};

const Table environment_table = {"environment", sizeof(EnvironmentSpec), FIELDS(environment_fields),
                                 .shorthand = "map"};

#undef AT
#define AT(member) .offset = offsetof(FloorSpec, member)

static const Field floor_fields[] = {
    {"enabled", FIELD_BOOL, AT(enabled), "true", .flags = KEY_ANIMATED,
     .meaning = "Whether it is there"},
    {"height", FIELD_NUMBER, AT(height), .flags = KEY_ANIMATED,
     .meaning = "Along the scene's `up`; under the lowest object unless given"},
    {"opacity", FIELD_NUMBER, AT(opacity), "0.8", .max = 1, .flags = KEY_ANIMATED,
     .meaning = "Of the shadows on it; at 1 they are as dark as on a real floor"},
};

const Table floor_table = {"floor", sizeof(FloorSpec), FIELDS(floor_fields),
                           .shorthand = "enabled"};

#undef AT
#define AT(member) .offset = offsetof(OcclusionSpec, member)

static const Field occlusion_fields[] = {
    {"enabled", FIELD_BOOL, AT(enabled), "true", .flags = KEY_ANIMATED,
     .meaning = "Whether it is applied"},
    {"radius", FIELD_NUMBER, AT(radius), .flags = KEY_ANIMATED | KEY_POSITIVE,
     .meaning = "How far off things count; at most, and unless given, an eighth of the picture's "
                "height or 256 pixels"},
    {"strength", FIELD_NUMBER, AT(strength), "1", .max = 10, .flags = KEY_ANIMATED,
     .meaning = "What is left of the light is raised to this"},
};

const Table occlusion_table = {"ambient occlusion", sizeof(OcclusionSpec), FIELDS(occlusion_fields),
                               .shorthand = "enabled"};
