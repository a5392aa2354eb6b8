#include "scene/keys/physics_spec.h"

#define AT(member) .offset = offsetof(PhysicsSpec, member)

static const Field physics_fields[] = {
    {"min", FIELD_NUMBER, AT(box.min), .count = 3, .flags = KEY_REQUIRED | KEY_BROADCAST,
     .meaning = "Minimum corner of the box that holds the balls; the box is not drawn"},
    {"max", FIELD_NUMBER, AT(box.max), .count = 3, .flags = KEY_REQUIRED | KEY_BROADCAST,
     .meaning = "Maximum corner of the box"},
    {"lid", FIELD_BOOL, AT(lid), "true",
     .meaning = "If false, balls can rise above the box; the walls still guide them back in"},
    {"gravity", FIELD_NUMBER, AT(gravity), "9.8", .min = -1e9, .max = 1e9,
     .meaning = "Acceleration opposite to the scene's `up`, in units per second squared"},
    {"restitution", FIELD_NUMBER, AT(restitution), "1", .max = 1,
     .meaning = "The fraction of its approach speed that a ball keeps after hitting a wall or "
                "another ball"},
    {"step", FIELD_NUMBER, AT(step), .min = 0.0001, .max = 1,
     .meaning = "Simulation time step in seconds. Default: 1/60"},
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
     .meaning = "Initial velocity, in units per second"},
    {"from", FIELD_NUMBER, AT(from), "0", .max = NUMBER_LIMIT,
     .meaning = "The time at which the ball appears at its `position`"},
    {"until", FIELD_NUMBER, AT(until), .max = NUMBER_LIMIT,
     .meaning = "The time at which the ball disappears. Default: never"},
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
