#include "scene/image_spec.h"

#include "image/image.h"

#define AT(member) .offset = offsetof(ImageSpec, member)

static const char *const antialiases[] = {"none", "fxaa", "msaa", "ssaa", NULL};
static const char *const tonemaps[] = {"none", "reinhard", "aces", "neutral", NULL};
static const char *const srgb[] = {"srgb", NULL};

static const Field fields[] = {
    {"size", FIELD_INTEGER, AT(size), "[1280, 720]", .count = 2, .min = 1, .max = IMAGE_MAX_SIDE,
     .meaning = "Width and height in pixels"},
    {"background", FIELD_BACKGROUND, AT(background), "\"#30343c\"", .flags = KEY_ANIMATED,
     .meaning = "Written as given, untouched by exposure and tone mapping"},
    {"antialias", FIELD_WORD, AT(antialias), "\"msaa\"", .words = antialiases,
     .meaning = "How edges are smoothed"},
    {"ssaa_factor", FIELD_INTEGER, AT(ssaa_factor), "3", .min = 2, .max = 8,
     .meaning = "With `ssaa`: samples along each side of a pixel"},
    {"tonemap", FIELD_WORD, AT(tonemap), "\"none\"", .words = tonemaps,
     .meaning = "How light beyond white is brought into range; `none` clamps"},
    {"exposure", FIELD_NUMBER, AT(exposure), "1", .max = NUMBER_LIMIT, .flags = KEY_ANIMATED,
     .meaning = "Multiplies all light, before tone mapping"},
    {"gamma", FIELD_NUMBER, AT(gamma), "\"srgb\"", .min = 0.1, .max = 10, .words = srgb,
     .meaning = "The output curve: sRGB's, or the power 1 / gamma"},
};

const Table image_table = {"image", sizeof(ImageSpec), FIELDS(fields)};
