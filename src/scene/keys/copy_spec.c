#include "scene/keys/copy_spec.h"

#define AT(member) .offset = offsetof(RepeatSpec, member)

static const Field repeat_fields[] = {
    {"count", FIELD_INTEGER, AT(count), .min = 1, .max = MAX_NODES, .flags = KEY_REQUIRED,
     .meaning = "How many there are, the first included"},
    {"turn", FIELD_NUMBER, AT(turn), "[0, 0, 0]", .count = 3,
     .meaning = "Copy i is turned by i times this about its parent's origin: X, then Y, then Z"},
    {"step", FIELD_NUMBER, AT(step), "[0, 0, 0]", .count = 3,
     .meaning = "And then moved by i times this"},
};

const Table repeat_table = {"repeat", sizeof(RepeatSpec), FIELDS(repeat_fields)};

#undef AT
#define AT(member) .offset = offsetof(ScatterSpec, member)

static const Field scatter_fields[] = {
    {"count", FIELD_INTEGER, AT(count), .min = 1, .max = MAX_NODES, .flags = KEY_REQUIRED,
     .meaning = "How many there are; raising it leaves the earlier ones where they are"},
    {"seed", FIELD_INTEGER, AT(seed), "0", .max = 16777216, .meaning = "Picks the arrangement"},
    {"area", FIELD_NUMBER, AT(area), .count = 2, .max = NUMBER_LIMIT,
     .flags = KEY_REQUIRED | KEY_BROADCAST,
     .meaning = "Width and depth, centred on the object's `position`: X and Z, or X and Y if Z is "
                "up"},
    {"avoid", FIELD_NUMBER, AT(avoid), .count = 4, .flags = KEY_ARRAY,
     .meaning = "Rectangles to keep out of, each as two opposite corners in the parent's space"},
    {"spacing", FIELD_NUMBER, AT(spacing), "0", .max = NUMBER_LIMIT,
     .meaning = "The least distance between two copies' origins"},
    {"scale", FIELD_NUMBER, AT(scale), "[1, 1]", .count = 2, .flags = KEY_POSITIVE | KEY_BROADCAST,
     .meaning = "Each one's size is multiplied by a number between these"},
    {"turn", FIELD_NUMBER, AT(turn), "360", .max = 360,
     .meaning = "Each is turned about `up`, by up to half of this either way"},
    {"tilt", FIELD_NUMBER, AT(tilt), "0", .max = 180,
     .meaning = "Each leans by up to this, in any direction"},
    {"tint", FIELD_NUMBER, AT(tint), "[1, 1]", .count = 2, .max = NUMBER_LIMIT,
     .flags = KEY_BROADCAST,
     .meaning = "Each one's colours are multiplied by a number between these"},
};

const Table scatter_table = {"scatter", sizeof(ScatterSpec), FIELDS(scatter_fields)};
