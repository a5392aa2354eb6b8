#include "scene/keys/rotation_spec.h"

#include "scene/schema/track.h"

#define AT(member) .offset = offsetof(RotationSpec, member)

// clang-format off
#define TURN_FIELDS                                                                                \
    {"axis", FIELD_NUMBER, AT(axis), .count = 3, .flags = KEY_NONZERO | KEY_ANIMATED,              \
     .meaning = "Seen from its tip, the turn is counter-clockwise; straight up unless given"},     \
    {"speed", FIELD_NUMBER, AT(speed), "0", .meaning = "Degrees a second"},                        \
    {"angle", FIELD_NUMBER, AT(angle), "0", .flags = KEY_ANIMATED,                                 \
     .meaning = "Degrees on top of those"}
// clang-format on

static const Field spin_fields[] = {TURN_FIELDS};

static const Field orbit_fields[] = {
    TURN_FIELDS,
    {"center", FIELD_NUMBER, AT(center), "[0, 0, 0]", .count = 3, .flags = KEY_ANIMATED,
     .meaning = "A point on the axis, in the parent's space"},
    {"keep_facing", FIELD_BOOL, AT(keep_facing), "false",
     .meaning = "True carries it round without turning it"},
};

static const Field camera_orbit_fields[] = {
    TURN_FIELDS,
    {"quaternion", FIELD_NUMBER, AT(quaternion), "[0, 0, 0, 1]", .count = 4,
     .flags = KEY_ANIMATED | KEY_NONZERO | KEY_QUATERNION,
     .meaning = "A turn before that about the axis, as `[x, y, z, w]`"},
    {"zoom", FIELD_NUMBER, AT(zoom), "1", .flags = KEY_ANIMATED | KEY_POSITIVE,
     .meaning = "Divides the distance to the target, or an orthographic camera's height"},
};

const Table spin_table = {"spin", sizeof(RotationSpec), FIELDS(spin_fields), .shorthand = "speed"};
const Table orbit_table = {"orbit", sizeof(RotationSpec), FIELDS(orbit_fields),
                           .shorthand = "speed"};
const Table camera_orbit_table = {"camera orbit", sizeof(RotationSpec), FIELDS(camera_orbit_fields),
                                  .shorthand = "speed"};

mat4s rotation_at(const RotationSpec *turn, vec3s up, double time) {
    if (!turn) {
        return glms_mat4_identity();
    }
    RotationSpec now = *turn;
    record_animate(&now.record, time);
    const mat4s steady = rotation_about(normalize_or(now.axis, up), now.angle + now.speed * time);
    return centered_on(glms_mat4_mul(steady, rotation_of(now.quaternion)), now.center);
}

double rotation_period(const RotationSpec *turn) {
    return turn && turn->speed != 0 ? 360 / fabs((double)turn->speed) : 0;
}
