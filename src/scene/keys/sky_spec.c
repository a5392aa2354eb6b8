#include "scene/keys/sky_spec.h"

#include <stdio.h>

#define AT(member) .offset = offsetof(SkySpec, member)

static const Field fields[] = {
    {"faces", FIELD_FILE, AT(faces), .flags = KEY_ARRAY, .exclusive_groups = 15,
     .meaning = "Six square cube map images: right (+X), left, top, bottom, front (-Z), back"},
    {"panorama", FIELD_FILE, AT(panorama), .exclusive_groups = 1 | 16 | 32 | 64,
     .meaning = "Instead of `faces`: an equirectangular image, whose centre faces +X"},
    {"zenith", FIELD_COLOR, AT(zenith), "\"#3f74c0\"", .flags = KEY_ANIMATED,
     .exclusive_groups = 2 | 16,
     .meaning = "Without images, the sky is a gradient; this is its colour straight up"},
    {"horizon", FIELD_COLOR, AT(horizon), "\"#c8dcec\"", .flags = KEY_ANIMATED,
     .exclusive_groups = 4 | 32, .meaning = "The gradient's colour at the horizon"},
    {"ground", FIELD_COLOR, AT(ground), "\"#706c66\"", .flags = KEY_ANIMATED,
     .exclusive_groups = 8 | 64, .meaning = "The gradient's colour straight down"},
    {"color", FIELD_COLOR, AT(color), "1", .flags = KEY_ANIMATED,
     .meaning = "Multiplies the sky's colour"},
    {"rotation", FIELD_NUMBER, AT(rotation), "0", .flags = KEY_ANIMATED,
     .meaning = "Rotation about the scene's `up`, in degrees"},
    {"haze", FIELD_NUMBER, AT(haze), "10", .max = 180, .flags = KEY_ANIMATED,
     .meaning = "With fog: the angle above the horizon, in degrees, at which the sky becomes clear "
                "of fog"},
};

static bool validate(const void *record, Error *error) {
    const SkySpec *sky = record;
    return !GIVEN(sky, faces) || sky->faces.count == SKY_FACES ||
           FAIL_KEY(sky, "faces", error,
                    "needs six files (right, left, top, bottom, front, back), not %zu",
                    sky->faces.count);
}

const Table sky_table = {"sky", sizeof(SkySpec), FIELDS(fields), .shorthand = "panorama",
                         .validate = validate};

bool sky_request(const SkySpec *sky, TextureSet *set, const Texture *textures[SKY_FACES],
                 Error *error) {
    const size_t count = !sky ? 0 : sky->panorama ? 1 : GIVEN(sky, faces) ? SKY_FACES : 0;
    for (size_t i = 0; i < count; i++) {
        char location[1024];
        snprintf(location, sizeof location, "%s: sky", sky->record.source->name);
        const TextureRequest request = {.path = sky->panorama ? sky->panorama : sky->faces.items[i],
                                        .named_by = location};
        textures[i] = texture_set_request(set, &request);
        if (!textures[i]) {
            return FAIL_MEMORY(error);
        }
    }
    return true;
}

bool sky_check(const SkySpec *sky, const Texture *const textures[SKY_FACES], Error *error) {
    for (int i = 0; i < SKY_FACES && textures[SKY_FACES - 1]; i++) {
        const Image *face = &textures[i]->levels[0];
        const int side = textures[0]->levels[0].width;
        if (face->width != side || face->height != side) {
            return FAIL_KEY(sky, "faces", error, "%s is %dx%d; all six must be %dx%d",
                            textures[i]->request.path, face->width, face->height, side, side);
        }
    }
    return true;
}
