#include "scene/keys/fog_spec.h"

#define AT(member) .offset = offsetof(FogSpec, member)

static const char *const modes[] = {"linear", "exponential", "squared", NULL};
static const char *const kind_names[] = {"linear fog", "fog of mode \"exponential\"",
                                         "fog of mode \"squared\""};

static const Field fields[] = {
    {"enabled", FIELD_BOOL, AT(enabled), "true", .flags = KEY_ANIMATED,
     .meaning = "Whether there is fog"},
    {"mode", FIELD_ENUM, AT(mode), "\"exponential\"", .choices = modes, .flags = KEY_SELECTS,
     .meaning = "How visibility falls with distance"},
    {"color", FIELD_COLOR, AT(color), .flags = KEY_ANIMATED,
     .meaning = "The colour that distant surfaces fade to. Default: a gradient sky's horizon "
                "colour, or else the background"},
    {"density", FIELD_NUMBER, AT(density), "0.05", .max = NUMBER_LIMIT, .flags = KEY_ANIMATED,
     .kinds = KIND(FOG_EXPONENTIAL) | KIND(FOG_SQUARED),
     .meaning = "Visibility falls to 1/e at a distance of 1 / density beyond `start`"},
    {"start", FIELD_NUMBER, AT(start), "0", .max = NUMBER_LIMIT, .flags = KEY_ANIMATED,
     .meaning = "The distance at which the fog begins"},
    {"end", FIELD_NUMBER, AT(end), "100", .flags = KEY_ANIMATED | KEY_POSITIVE,
     .kinds = KIND(FOG_LINEAR), .meaning = "The distance at which visibility is 0"},
    {"power", FIELD_NUMBER, AT(power), "1", .min = 0.01, .max = 100, .flags = KEY_ANIMATED,
     .meaning = "Exponent on the visibility"},
    {"floor", FIELD_NUMBER, AT(floor), "0", .max = 1, .flags = KEY_ANIMATED,
     .meaning = "Minimum visibility"},
};

static int kind_of(const void *record) {
    return (int)((const FogSpec *)record)->mode;
}

static bool validate(const void *record, Error *error) {
    const FogSpec *fog = record;
    return fog->mode != FOG_LINEAR || fog->record.tracks || fog->end > fog->start ||
           FAIL_KEY(fog, "end", error, "must be beyond \"start\", which is %g", (double)fog->start);
}

const Table fog_table = {"fog",           sizeof(FogSpec),          FIELDS(fields),
                         .kind = kind_of, .kind_names = kind_names, .validate = validate};
