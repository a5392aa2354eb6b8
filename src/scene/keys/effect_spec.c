#include "scene/keys/effect_spec.h"

#define AT(member) .offset = offsetof(EffectSpec, member)

enum {
    STEAM = KIND(EFFECT_STEAM),
    FIRE = KIND(EFFECT_FIRE),
    RAIN = KIND(EFFECT_RAIN),
    LIGHTNING = KIND(EFFECT_LIGHTNING),
    LENGTH = KEY_ANIMATED | KEY_POSITIVE,
};

static const char *const types[] = {"steam", "fire", "rain", "lightning", NULL};
static const char *const kind_names[] = {"steam effect", "fire effect", "rain effect",
                                         "lightning effect"};

static const Field fields[] = {
    {"name", FIELD_TEXT, AT(record.name), .meaning = "For `--set` and messages"},
    {"type", FIELD_ENUM, AT(type), .words = types, .flags = KEY_REQUIRED | KEY_SELECTS,
     .meaning = "The kind of effect"},
    {"enabled", FIELD_BOOL, AT(enabled), "true", .flags = KEY_ANIMATED,
     .meaning = "Whether it shows"},
    {"seed", FIELD_INTEGER, AT(seed), "0", .max = 1000000,
     .meaning = "Picks one of its random forms"},
    {"position", FIELD_NUMBER, AT(position), "[0, 0, 0]", .count = 3, .flags = KEY_ANIMATED,
     .kinds = STEAM | FIRE | LIGHTNING, .meaning = "The middle of its foot"},
    {"height", FIELD_NUMBER, AT(height), "1", .flags = LENGTH, .kinds = STEAM | FIRE,
     .meaning = "Along the scene's `up`"},
    {"radius", FIELD_NUMBER, AT(radius), "0.3", .flags = LENGTH, .kinds = STEAM | FIRE,
     .meaning = "Half its width"},
    {"density", FIELD_NUMBER, AT(density), "1", .max = 1000, .flags = KEY_ANIMATED,
     .kinds = STEAM | FIRE, .meaning = "How thick it is"},
    {"speed", FIELD_NUMBER, AT(speed), "1", .kinds = STEAM | FIRE,
     .meaning = "How fast it rises; at 1, steam takes 3 s and a flame under 1 s"},
    {"color", FIELD_COLOR, AT(color), "[0.85, 0.9, 1]", .flags = KEY_ANIMATED,
     .kinds = STEAM | RAIN | LIGHTNING, .meaning = "Its colour"},
    {"color", FIELD_COLOR, AT(flame_color), "[1, 0.22, 0.025]", .flags = KEY_ANIMATED,
     .kinds = FIRE, .meaning = "The flames' colour; their core is whiter"},
    {"intensity", FIELD_NUMBER, AT(intensity), "1", .max = NUMBER_LIMIT, .flags = KEY_ANIMATED,
     .kinds = FIRE | LIGHTNING, .meaning = "How brightly the flames or the bolt glow"},
    {"frequencies", FIELD_NUMBER, AT(frequencies), "[5.5, 11, 22]", .count = 3, .min = 0,
     .max = 1000, .kinds = STEAM | FIRE,
     .meaning = "Of three octaves of noise: cells over its height"},
    {"weights", FIELD_NUMBER, AT(weights), "[0.55, 0.3, 0.15]", .count = 3, .max = 1,
     .kinds = STEAM | FIRE, .meaning = "Of those octaves"},
    {"rim", FIELD_NUMBER, AT(rim), "1", .max = 100, .flags = KEY_ANIMATED, .kinds = STEAM,
     .meaning = "How much brighter its thin edges are"},
    {"count", FIELD_INTEGER, AT(count), "20000", .max = 1000000, .flags = KEY_ANIMATED,
     .kinds = RAIN, .meaning = "Drops within `range`"},
    {"range", FIELD_NUMBER, AT(range), "8", .flags = KEY_POSITIVE, .kinds = RAIN,
     .meaning = "How far round the camera they are drawn"},
    {"velocity", FIELD_NUMBER, AT(velocity), .count = 3, .flags = KEY_NONZERO, .kinds = RAIN,
     .meaning = "Units a second; 9 straight down unless given"},
    {"length", FIELD_NUMBER, AT(length), "0.35", .flags = LENGTH, .kinds = RAIN,
     .meaning = "Of a drop's streak"},
    {"width", FIELD_NUMBER, AT(width), "0.006", .flags = LENGTH, .kinds = RAIN,
     .meaning = "Of a drop's streak"},
    {"opacity", FIELD_NUMBER, AT(opacity), "0.5", .max = 1, .flags = KEY_ANIMATED, .kinds = RAIN,
     .meaning = "Of a drop's streak"},
    {"times", FIELD_NUMBER, AT(times), .flags = KEY_ARRAY, .kinds = LIGHTNING,
     .exclusive_groups = 1, .meaning = "When it strikes; a strike lasts 0.6 s"},
    {"interval", FIELD_NUMBER, AT(interval), "6", .min = 1, .max = NUMBER_LIMIT, .kinds = LIGHTNING,
     .exclusive_groups = 1,
     .meaning = "In place of `times`: it strikes once in each span of this many seconds"},
    {"height", FIELD_NUMBER, AT(bolt_height), "40", .flags = KEY_POSITIVE, .kinds = LIGHTNING,
     .meaning = "Of the bolt"},
    {"spread", FIELD_NUMBER, AT(spread), "0", .max = NUMBER_LIMIT, .kinds = LIGHTNING,
     .meaning = "How far from `position` it may strike"},
    {"flash", FIELD_NUMBER, AT(flash), "1", .max = NUMBER_LIMIT, .flags = KEY_ANIMATED,
     .kinds = LIGHTNING, .meaning = "How brightly it lights the scene, the fog and the sky"},
    {"shadows", FIELD_BOOL, AT(shadows), "true", .kinds = LIGHTNING,
     .meaning = "Whether the flash casts shadows"},
};

static int kind_of(const void *record) {
    return (int)((const EffectSpec *)record)->type;
}

const Table effect_table = {"effect", sizeof(EffectSpec), FIELDS(fields), .kind = kind_of,
                            .kind_names = kind_names};
