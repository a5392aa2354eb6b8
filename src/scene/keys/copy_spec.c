#include "scene/keys/copy_spec.h"

#define AT(member) .offset = offsetof(RepeatSpec, member)

static const Field repeat_fields[] = {
    {"count", FIELD_INTEGER, AT(count), .min = 1, .max = MAX_NODES, .flags = KEY_REQUIRED,
     .meaning = "Number of copies, including the first"},
    {"turn", FIELD_NUMBER, AT(turn), "[0, 0, 0]", .count = 3,
     .meaning =
         "Copy i is rotated by i times these angles about its parent's origin: X, then Y, then Z"},
    {"step", FIELD_NUMBER, AT(step), "[0, 0, 0]", .count = 3,
     .meaning = "After that rotation, copy i is moved by i times this offset"},
};

const Table repeat_table = {"repeat", sizeof(RepeatSpec), FIELDS(repeat_fields)};

#undef AT
#define AT(member) .offset = offsetof(ScatterSpec, member)

static const Field scatter_fields[] = {
    {"count", FIELD_INTEGER, AT(count), .min = 1, .max = MAX_NODES, .flags = KEY_REQUIRED,
     .meaning = "Number of copies; raising it does not move the existing ones"},
    {"seed", FIELD_INTEGER, AT(seed), "0", .max = 16777216,
     .meaning = "Random seed for the arrangement"},
    {"area", FIELD_NUMBER, AT(area), .count = 2, .max = NUMBER_LIMIT,
     .flags = KEY_REQUIRED | KEY_BROADCAST,
     .meaning = "Width and depth, centred on the object's `position`: X and Z, or X and Y if Z is "
                "up"},
    {"avoid", FIELD_NUMBER, AT(avoid), .count = 4, .flags = KEY_ARRAY,
     .meaning = "Rectangles to keep out of, each as two opposite corners in the parent's space"},
    {"spacing", FIELD_NUMBER, AT(spacing), "0", .max = NUMBER_LIMIT,
     .meaning = "Minimum distance between the origins of two copies"},
    {"scale", FIELD_NUMBER, AT(scale), "[1, 1]", .count = 2, .flags = KEY_POSITIVE | KEY_BROADCAST,
     .meaning = "Minimum and maximum of a random factor on each copy's size"},
    {"turn", FIELD_NUMBER, AT(turn), "360", .max = 360,
     .meaning = "Each copy is rotated about `up` by a random angle, up to half of this in either "
                "direction"},
    {"tilt", FIELD_NUMBER, AT(tilt), "0", .max = 180,
     .meaning = "Maximum angle by which a copy leans, in a random direction"},
    {"tint", FIELD_NUMBER, AT(tint), "[1, 1]", .count = 2, .max = NUMBER_LIMIT,
     .flags = KEY_BROADCAST,
     .meaning = "Minimum and maximum of a random factor on each copy's colours"},
};

const Table scatter_table = {"scatter", sizeof(ScatterSpec), FIELDS(scatter_fields)};
