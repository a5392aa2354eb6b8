#include "scene/keys/physics_spec.h"

#define AT(member) .offset = offsetof(PhysicsSpec, member)

static const Field physics_fields[] = {
    {"min", FIELD_NUMBER, AT(box.min), .count = 3, .flags = KEY_REQUIRED | KEY_BROADCAST,
     .meaning = "One corner of the box that holds the balls; the box is not drawn"},
    {"max", FIELD_NUMBER, AT(box.max), .count = 3, .flags = KEY_REQUIRED | KEY_BROADCAST,
     .meaning = "The opposite corner"},
    {"lid", FIELD_BOOL, AT(lid), "true",
     .meaning = "False lets balls rise above it; the walls still guide them back"},
    {"gravity", FIELD_NUMBER, AT(gravity), "9.8", .min = -1e9, .max = 1e9,
     .meaning = "Acceleration against the scene's `up`"},
    {"restitution", FIELD_NUMBER, AT(restitution), "1", .max = 1,
     .meaning = "The share of its speed into a wall or a ball that a ball leaves with"},
    {"step", FIELD_NUMBER, AT(step), .min = 0.0001, .max = 1,
     .meaning = "Seconds from one step to the next; 1/60 unless given"},
};

static bool validate_physics(const void *record, Error *error) {
    const PhysicsSpec *physics = record;
    return glms_vec3_min(bounds_size(physics->box)) > 0 ||
           FAIL_KEY(physics, "max", error, "each number must be above that of \"min\"");
}

const Table physics_table = {"physics", sizeof(PhysicsSpec), FIELDS(physics_fields),
                             .validate = validate_physics};

#undef AT
#define AT(member) .offset = offsetof(BounceSpec, member)

static const Field bounce_fields[] = {
    {"velocity", FIELD_NUMBER, AT(velocity), "[0, 0, 0]", .count = 3, .min = -1e9, .max = 1e9,
     .meaning = "Units a second, as it appears"},
    {"from", FIELD_NUMBER, AT(from), "0", .max = NUMBER_LIMIT,
     .meaning = "When it appears at its `position`"},
    {"until", FIELD_NUMBER, AT(until), .max = NUMBER_LIMIT,
     .meaning = "When it vanishes; never, unless given"},
};

static bool validate_bounce(const void *record, Error *error) {
    const BounceSpec *bounce = record;
    return !GIVEN(bounce, until) || bounce->until >= bounce->from ||
           FAIL_KEY(bounce, "until", error, "must not be before \"from\", which is %g",
                    (double)bounce->from);
}

const Table bounce_table = {"bounce", sizeof(BounceSpec), FIELDS(bounce_fields),
                            .shorthand = "velocity", .validate = validate_bounce};

Bounds physics_walls(const PhysicsSpec *physics, vec3s up) {
    Bounds walls = physics->box;
    int axis = 0;
    for (int i = 1; i < 3; i++) {
        axis = fabsf(up.raw[i]) > fabsf(up.raw[axis]) ? i : axis;
    }
    if (!physics->lid) {
        (up.raw[axis] > 0 ? &walls.max : &walls.min)->raw[axis] = copysignf(INFINITY, up.raw[axis]);
    }
    return walls;
}
