#include "scene/scene_spec.h"

#include "scene/reader.h"

#define AT(member) .offset = offsetof(AnimationSpec, member)

static const Field animation_fields[] = {
    {"fps", FIELD_NUMBER, AT(fps), "24", .min = 0.001, .max = 100000, .meaning = "Frames a second"},
    {"duration", FIELD_NUMBER, AT(duration), .max = NUMBER_LIMIT,
     .meaning = "In seconds; unless given, until the last key or camera move ends, or else one "
                "turn of the slowest spin or orbit"},
};

static const Table animation_table = {"animation", sizeof(AnimationSpec), FIELDS(animation_fields)};

#undef AT
#define AT(member) .offset = offsetof(SceneSpec, member)

static const Field fields[] = {
    {"version", FIELD_INTEGER, AT(version), "1", .min = 1, .max = 1000000,
     .meaning = "The version of the scene format; 1 is the only one"},
    {"$schema", FIELD_TEXT, AT(schema), .meaning = "For editors; ignored"},
    {"description", FIELD_TEXT, AT(description), .meaning = "For people; ignored"},
    {"values", FIELD_CUSTOM, AT(values), .read = named_values_read, .flags = KEY_SELECTS,
     .accepts = "names, each for a number, vector, colour or [animated value](#animated-value)",
     .meaning = "Values for others to `follow`"},
    {"up", FIELD_NUMBER, AT(up), "[0, 1, 0]", .count = 3, .flags = KEY_NONZERO,
     .meaning = "Which way is up, for cameras, spins and orbits; `[0, 0, 1]` in a Z-up scene"},
    {"image", FIELD_RECORD, AT(image), .table = &image_table, .meaning = "The picture to make"},
    {"cameras", FIELD_NAMED, AT(cameras), .table = &camera_table,
     .meaning = "Cameras for `camera` and `--camera` to choose from"},
    {"camera", FIELD_RECORD, AT(camera), .table = &camera_table,
     .meaning = "The camera in use. Without it, the whole scene is framed"},
    {"ambient", FIELD_COLOR, AT(ambient), "0", .flags = KEY_ANIMATED,
     .meaning = "Light that reaches everything, from all sides"},
    {"lights", FIELD_LIST, AT(lights), .table = &light_table,
     .meaning = "Without this key, a studio rig lights the scene"},
    {"fog", FIELD_OPTIONAL, AT(fog), .table = &fog_table, .meaning = "Fades things with distance"},
    {"materials", FIELD_NAMED, AT(materials), .table = &material_table,
     .meaning = "Materials for objects to name"},
    {"objects", FIELD_LIST, AT(objects), .table = &object_table, .meaning = "What there is to see"},
    {"animation", FIELD_RECORD, AT(animation), .table = &animation_table,
     .meaning = "Frame rate and length"},
    {"test", FIELD_RECORD, AT(test), .table = &test_table, .meaning = "Settings for `gnomon test`"},
};

static bool validate(const void *record, Error *error) {
    const SceneSpec *scene = record;
    if (scene->lights.count > MAX_LIGHTS) {
        return FAIL_KEY(scene, "lights", error, "%zu lights are over the limit of %d",
                        scene->lights.count, MAX_LIGHTS);
    }
    size_t shadowed = 0;
    for (size_t i = 0; i < scene->lights.count; i++) {
        const LightSpec *light = &scene->lights.items[i];
        shadowed += light_may_cast(light);
        if (shadowed > MAX_SHADOWED_LIGHTS) {
            return FAIL_KEY(light, "", error,
                            "at most %d lights can cast shadows; give the rest \"shadows\": false",
                            MAX_SHADOWED_LIGHTS);
        }
    }
    return true;
}

const Table scene_table = {"scene", sizeof(SceneSpec), FIELDS(fields), .validate = validate};
