#include "scene/keys/image_spec.h"

#include "image/image.h"

#define AT(member) .offset = offsetof(BloomSpec, member)

static const Field bloom_fields[] = {
    {"strength", FIELD_NUMBER, AT(strength), "0.3", .max = 100, .flags = KEY_ANIMATED,
     .meaning = "The fraction of the light above `threshold` that is added as a glow"},
    {"threshold", FIELD_NUMBER, AT(threshold), "1", .max = NUMBER_LIMIT, .flags = KEY_ANIMATED,
     .meaning = "Brightness, after exposure, above which light glows"},
    {"radius", FIELD_NUMBER, AT(radius), "0.1", .min = 0.001, .max = 1, .flags = KEY_ANIMATED,
     .meaning = "Radius of the glow, as a fraction of the picture's height"},
};

static const Table bloom_table = {"bloom", sizeof(BloomSpec), FIELDS(bloom_fields),
                                  .shorthand = "strength"};

#undef AT
#define AT(member) .offset = offsetof(ImageSpec, member)

static const char *const antialias_names[] = {"none", "fxaa", "msaa", "ssaa", NULL};
static const char *const tonemap_names[] = {"none", "reinhard", "aces", "neutral", NULL};
const char *const normal_space_names[] = {"world", "camera", NULL};
static const char *const srgb[] = {"srgb", NULL};

static const Field fields[] = {
    {"size", FIELD_INTEGER, AT(size), "[1280, 720]", .count = 2, .min = 1, .max = IMAGE_MAX_SIDE,
     .meaning = "Width and height in pixels"},
    {"background", FIELD_BACKGROUND, AT(background), "\"#30343c\"", .flags = KEY_ANIMATED,
     .meaning = "The background colour; exposure and tone mapping do not affect it"},
    {"antialias", FIELD_ENUM, AT(antialias), "\"msaa\"", .choices = antialias_names,
     .meaning = "The anti-aliasing method"},
    {"ssaa_factor", FIELD_INTEGER, AT(ssaa_factor), "3", .min = 2, .max = 8,
     .meaning = "With `ssaa`: samples along each side of a pixel"},
    {"samples", FIELD_INTEGER, AT(samples), "1", .min = 1, .max = 4096,
     .meaning = "How many frames are averaged, each from its own point of the pixel, the lens, the "
                "shutter and each light. More than one takes the place of `antialias`"},
    {"shutter", FIELD_NUMBER, AT(shutter), "0", .max = 1000,
     .meaning =
         "With `samples`: the share of a frame's time that is exposed, centred on the frame"},
    {"bounces", FIELD_INTEGER, AT(bounces), "0", .min = 0, .max = 64,
     .meaning = "How often light may bounce between surfaces. More than 0 also gives reflections "
                "of the scene"},
    {"rays", FIELD_INTEGER, AT(rays), .min = 1, .max = 4096,
     .meaning = "With `bounces`: diffuse rays for each pixel, rounded to a power of two. Default: "
                "from 256 for a small picture to 4 for a large one"},
    {"tonemap", FIELD_ENUM, AT(tonemap), "\"none\"", .choices = tonemap_names,
     .meaning = "The tone mapping operator; `none` clamps"},
    {"exposure", FIELD_NUMBER, AT(exposure), "1", .max = NUMBER_LIMIT, .flags = KEY_ANIMATED,
     .meaning = "Multiplies all light, before tone mapping"},
    {"gamma", FIELD_NUMBER, AT(gamma), "\"srgb\"", .min = 0.1, .max = 10, .choices = srgb,
     .meaning = "The output transfer function: sRGB, or a power of 1 / gamma"},
    {"bits", FIELD_INTEGER, AT(bits), "8", .min = 8, .max = 16,
     .meaning = "Bits per channel, 8 or 16, in colour and normal PNGs"},
    {"normal_space", FIELD_ENUM, AT(normal_space), "\"world\"", .choices = normal_space_names,
     .meaning = "Coordinate space of the `normal` output; camera space has +X right, +Y up and +Z "
                "backwards"},
    {"bloom", FIELD_OPTIONAL, AT(bloom), .table = &bloom_table,
     .meaning = "A glow around very bright areas"},
};

static bool validate(const void *record, Error *error) {
    const ImageSpec *image = record;
    if ((long long)image->size[0] * image->size[1] > IMAGE_MAX_PIXELS) {
        return FAIL_KEY(image, "size", error, "%dx%d is over the limit of %d pixels",
                        image->size[0], image->size[1], IMAGE_MAX_PIXELS);
    }
    return image->bits % 8 == 0 ||
           FAIL_KEY(image, "bits", error, "expected 8 or 16, not %d", image->bits);
}

const Table image_table = {"image", sizeof(ImageSpec), FIELDS(fields), .validate = validate};
