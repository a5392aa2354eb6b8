#include "scene/keys/object_spec.h"

#include "scene/schema/track.h"

#define AT(member) .offset = offsetof(ObjectSpec, member)

// The kinds of object are the shapes and these two.
enum { OBJECT_MODEL = SHAPE_TUBE + 1, OBJECT_GROUP };

enum {
    ROUND = KIND(SHAPE_SPHERE) | KIND(SHAPE_CYLINDER) | KIND(SHAPE_CONE) | KIND(SHAPE_TORUS),
    DRAWN = KIND(OBJECT_GROUP) - 1,
};

#define SHAPE_NAMES "box", "sphere", "plane", "cylinder", "cone", "torus", "lathe", "tube"

static const char *const shapes[] = {SHAPE_NAMES, NULL};
static const char *const kind_names[] = {SHAPE_NAMES, "model",
                                         "group (an object with no \"shape\" or \"model\")"};

static const char *const model_lights[] = {"on", "shadowed", "off", NULL};

static const Field fields[] = {
    {"name", FIELD_TEXT, AT(record.name), .meaning = "For `--set`, `parent` and `look_at`"},
    {"shape", FIELD_ENUM, AT(shape.kind), .words = shapes, .flags = KEY_SELECTS,
     .meaning = "A built-in shape, centred on its origin, with Y as its axis"},
    {"model", FIELD_FILE, AT(model), .flags = KEY_SELECTS, .kinds = KIND(OBJECT_MODEL),
     .meaning = "In place of `shape`: a model file"},
    {"size", FIELD_NUMBER, AT(shape.size), "[1, 1, 1]", .count = 3,
     .flags = KEY_POSITIVE | KEY_BROADCAST, .kinds = KIND(SHAPE_BOX),
     .meaning = "Along X, Y and Z"},
    {"size", FIELD_NUMBER, AT(plane_size), "[1, 1]", .count = 2,
     .flags = KEY_POSITIVE | KEY_BROADCAST, .kinds = KIND(SHAPE_PLANE),
     .meaning = "Along X and Z; a plane faces +Y"},
    {"radius", FIELD_NUMBER, AT(shape.radius), "0.5", .flags = KEY_POSITIVE, .kinds = ROUND,
     .meaning = "For a torus, from its centre to the middle of its tube"},
    {"height", FIELD_NUMBER, AT(shape.height), "1", .flags = KEY_POSITIVE,
     .kinds = KIND(SHAPE_CYLINDER) | KIND(SHAPE_CONE), .meaning = "Along Y"},
    {"tube_radius", FIELD_NUMBER, AT(shape.tube_radius), .flags = KEY_POSITIVE,
     .kinds = KIND(SHAPE_TORUS), .meaning = "Half its thickness; a third of `radius` unless given"},
    {"segments", FIELD_INTEGER, AT(shape.segments), "64", .min = 3, .max = MAX_SEGMENTS,
     .kinds = ROUND | KIND(SHAPE_LATHE), .meaning = "Steps round the Y axis"},
    {"profile", FIELD_NUMBER, AT(profile), .count = 2, .flags = KEY_ARRAY | KEY_REQUIRED,
     .kinds = KIND(SHAPE_LATHE),
     .meaning = "`[radius, y]` points to sweep round Y; from bottom to top, it faces outwards"},
    {"points", FIELD_NUMBER, AT(tube.points), .count = 3, .flags = KEY_ARRAY | KEY_REQUIRED,
     .kinds = KIND(SHAPE_TUBE), .meaning = "What its middle line curves through"},
    {"radius", FIELD_NUMBER, AT(tube.radius), "0.05", .flags = KEY_POSITIVE,
     .kinds = KIND(SHAPE_TUBE), .meaning = "Half its thickness"},
    {"closed", FIELD_BOOL, AT(tube.closed), "false", .kinds = KIND(SHAPE_TUBE),
     .meaning = "Whether it leads back to the first point"},
    {"sag", FIELD_NUMBER, AT(tube.sag), "0", .kinds = KIND(SHAPE_TUBE),
     .meaning = "Hangs it as a cable, this far below the middle of each two points"},
    {"segments", FIELD_INTEGER, AT(tube.segments), "16", .min = 3, .max = MAX_SEGMENTS,
     .kinds = KIND(SHAPE_TUBE), .meaning = "Steps round it"},
    {"material", FIELD_OPTIONAL, AT(material), .table = &material_table, .kinds = DRAWN,
     .meaning = "On a model, it replaces the file's own materials"},
    {"omit", FIELD_CUSTOM, AT(omit), .read = part_omissions_read, .kinds = KIND(OBJECT_MODEL),
     .accepts = "a list of names, globs and indices",
     .meaning = "Parts to leave out, by their own name, their material's, a node's or their index"},
    {"parts", FIELD_CUSTOM, AT(parts), .read = part_materials_read, .table = &material_table,
     .kinds = KIND(OBJECT_MODEL), .accepts = "names, globs and indices, each for a material",
     .meaning = "Other materials for some parts, picked as for `omit`: `{\"roof*\": material}`"},
    {"scene", FIELD_CUSTOM, AT(scene), .read = choice_read, .kinds = KIND(OBJECT_MODEL),
     .accepts = "a name or an index",
     .meaning = "Which of a glTF file's scenes; its own choice unless given"},
    {"variant", FIELD_CUSTOM, AT(variant), .read = choice_read, .kinds = KIND(OBJECT_MODEL),
     .accepts = "a name or an index", .meaning = "One of a glTF file's sets of materials"},
    {"animation", FIELD_RECORD, AT(animation), .table = &playback_table,
     .kinds = KIND(OBJECT_MODEL), .meaning = "Which of a glTF file's animations plays, and how"},
    {"lights", FIELD_ENUM, AT(lights), "\"on\"", .words = model_lights, .kinds = KIND(OBJECT_MODEL),
     .meaning = "Whether a glTF file's lights shine, and whether they cast shadows too"},
    {"position", FIELD_NUMBER, AT(position), "[0, 0, 0]", .count = 3, .flags = KEY_ANIMATED,
     .meaning = "Moves it, in its parent's space"},
    {"rotation", FIELD_NUMBER, AT(rotation), "[0, 0, 0]", .count = 3, .flags = KEY_ANIMATED,
     .exclusive_groups = 1, .meaning = "Turns it about X, then Y, then Z"},
    {"quaternion", FIELD_NUMBER, AT(quaternion), .count = 4,
     .flags = KEY_ANIMATED | KEY_NONZERO | KEY_QUATERNION, .exclusive_groups = 1,
     .meaning = "In place of `rotation`: `[x, y, z, w]`, whose keys turn the shortest way"},
    {"spin", FIELD_OPTIONAL, AT(spin), .table = &spin_table,
     .meaning = "Turns it about an axis of its own, before `rotation`"},
    {"orbit", FIELD_OPTIONAL, AT(orbit), .table = &orbit_table,
     .meaning = "Carries it round an axis in its parent's space, last of all"},
    {"scale", FIELD_NUMBER, AT(scale), "[1, 1, 1]", .count = 3,
     .flags = KEY_ANIMATED | KEY_BROADCAST,
     .meaning = "Stretches it, before it is turned; a negative number mirrors"},
    {"pivot", FIELD_NUMBER, AT(pivot), "[0, 0, 0]", .count = 3, .flags = KEY_ANIMATED,
     .meaning = "The point, in its own space, that scaling and turning leave in place"},
    {"repeat", FIELD_OPTIONAL, AT(repeat), .table = &repeat_table, .exclusive_groups = 2,
     .meaning = "Makes a row or ring of copies of it and its children"},
    {"scatter", FIELD_OPTIONAL, AT(scatter), .table = &scatter_table, .exclusive_groups = 2,
     .meaning = "In place of `repeat`: strews copies over the ground"},
    {"bounce", FIELD_OPTIONAL, AT(bounce), .table = &bounce_table, .kinds = KIND(SHAPE_SPHERE),
     .meaning = "Makes it a ball in the scene's `physics`, if it has no parent"},
    {"tint", FIELD_COLOR, AT(tint), "1", .flags = KEY_ANIMATED,
     .meaning = "Multiplies its colours, and its children's"},
    {"flat", FIELD_BOOL, AT(flat), "false", .flags = KEY_ANIMATED,
     .meaning =
         "True shades each triangle flat, rather than smoothly; its parent's setting unless given"},
    {"visible", FIELD_BOOL, AT(visible), "true", .flags = KEY_ANIMATED,
     .meaning = "False takes it, its children and their shadows away"},
    {"cast_shadows", FIELD_BOOL, AT(cast_shadows), "true", .flags = KEY_ANIMATED,
     .meaning = "Whether it blocks light; its parent's setting unless given"},
    {"receive_shadows", FIELD_BOOL, AT(receive_shadows), "true", .flags = KEY_ANIMATED,
     .meaning = "Whether shadows fall on it; its parent's setting unless given"},
    {"obstacle", FIELD_BOOL, AT(obstacle), "true",
     .meaning = "Whether a wandering camera keeps clear of it; its parent's setting unless given"},
    {"children", FIELD_LIST, AT(children), .table = &object_table,
     .meaning = "Objects that follow this one"},
};

static int kind_of(const void *record) {
    const ObjectSpec *object = record;
    if (GIVEN(object, shape.kind)) {
        return (int)object->shape.kind;
    }
    return object->model ? OBJECT_MODEL : OBJECT_GROUP;
}

static bool validate(const void *record, Error *error) {
    const ObjectSpec *object = record;
    for (size_t i = 0; i < object->profile.count; i++) {
        if (object->profile.items[i].x < 0) {
            return FAIL_KEY(object, "profile", error,
                            "point %zu has a radius below 0; each is [radius, y]", i);
        }
    }
    if (object->bounce &&
        (object->orbit || record_is_animated(&object->record, &object->position))) {
        return FAIL_KEY(object, object->orbit ? "orbit" : "position", error,
                        "\"bounce\" moves this ball, so nothing else can");
    }
    return true;
}

const Table object_table = {"object",        sizeof(ObjectSpec),       FIELDS(fields),
                            .kind = kind_of, .kind_names = kind_names, .validate = validate};

const char *object_kind_name(const ObjectSpec *object) {
    const int kind = kind_of(object);
    return kind == OBJECT_GROUP ? "group" : kind_names[kind];
}

mat4s object_transform(const ObjectSpec *object, vec3s up, double time) {
    mat4s transform = glms_scale_make(object->scale);
    if (object->spin) {
        transform = glms_mat4_mul(rotation_at(object->spin, up, time), transform);
    }
    const bool by_quaternion = GIVEN(object, quaternion);
    if (by_quaternion) {
        transform = glms_mat4_mul(rotation_of(object->quaternion), transform);
    }
    for (int axis = 0; axis < 3 && !by_quaternion; axis++) {
        if (object->rotation.raw[axis] != 0) {
            const vec3s about = VEC3(axis == 0, axis == 1, axis == 2);
            transform = glms_mat4_mul(rotation_about(about, object->rotation.raw[axis]), transform);
        }
    }
    transform = centered_on(transform, object->pivot);
    transform.col[3] = glms_vec4_add(transform.col[3], glms_vec4(object->position, 0));
    if (object->orbit) {
        const mat4s carried = glms_mat4_mul(rotation_at(object->orbit, up, time), transform);
        transform.col[3] = carried.col[3];
        transform = object->orbit->keep_facing ? transform : carried;
    }
    return transform;
}
