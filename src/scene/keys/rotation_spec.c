#include "scene/keys/rotation_spec.h"

#include "scene/schema/track.h"

#define AT(member) .offset = offsetof(RotationSpec, member)

// clang-format off
#define ROTATION_FIELDS                                                                            \
    {"axis", FIELD_NUMBER, AT(axis), .count = 3, .flags = KEY_NONZERO | KEY_ANIMATED,              \
     .meaning = "Rotation axis, by the right-hand rule. Default: straight up"},                    \
    {"speed", FIELD_NUMBER, AT(speed), "0", .meaning = "Degrees per second"},                      \
    {"angle", FIELD_NUMBER, AT(angle), "0", .flags = KEY_ANIMATED,                                 \
     .meaning = "An angle in degrees, added to the rotation from `speed`"}
// clang-format on

static const Field spin_fields[] = {ROTATION_FIELDS};

static const Field orbit_fields[] = {
    ROTATION_FIELDS,
    {"center", FIELD_NUMBER, AT(center), "[0, 0, 0]", .count = 3, .flags = KEY_ANIMATED,
     .meaning = "A point on the axis, in the parent's space"},
    {"keep_facing", FIELD_BOOL, AT(keep_facing), "false",
     .meaning = "If true, only the position orbits, and the orientation stays fixed"},
};

static const Field camera_orbit_fields[] = {
    ROTATION_FIELDS,
    {"quaternion", FIELD_NUMBER, AT(quaternion), "[0, 0, 0, 1]", .count = 4,
     .flags = KEY_ANIMATED | KEY_NONZERO | KEY_QUATERNION,
     .meaning = "A rotation applied before the one about `axis`, as `[x, y, z, w]`"},
    {"zoom", FIELD_NUMBER, AT(zoom), "1", .flags = KEY_ANIMATED | KEY_POSITIVE,
     .meaning = "Divides the distance to the target, or an orthographic camera's height"},
};

const Table spin_table = {"spin", sizeof(RotationSpec), FIELDS(spin_fields), .shorthand = "speed"};
const Table orbit_table = {"orbit", sizeof(RotationSpec), FIELDS(orbit_fields),
                           .shorthand = "speed"};
const Table camera_orbit_table = {"camera orbit", sizeof(RotationSpec), FIELDS(camera_orbit_fields),
                                  .shorthand = "speed"};

mat4s rotation_at(const RotationSpec *rotation, vec3s up, double time) {
    if (!rotation) {
        return glms_mat4_identity();
    }
    RotationSpec now = *rotation;
    record_animate(&now.record, time);
    const mat4s about_axis =
        rotation_about(normalize_or(now.axis, up), now.angle + now.speed * time);
    return rotate_about_point(glms_mat4_mul(about_axis, quaternion_to_matrix(now.quaternion)),
                              now.center);
}

double rotation_period(const RotationSpec *rotation) {
    return rotation && rotation->speed != 0 ? 360 / fabs((double)rotation->speed) : 0;
}
