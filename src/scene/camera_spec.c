#include "scene/camera_spec.h"

#define AT(member) .offset = offsetof(CameraSpec, member)

enum { LENS = 1 };

static const char *const fit[] = {"fit", NULL};

static const Field fields[] = {
    {"extends", FIELD_TEXT, AT(record.name), .flags = KEY_SELECTS,
     .meaning = "A camera in `cameras` to start from"},
    {"position", FIELD_NUMBER, AT(position), .count = 3, .flags = KEY_ANIMATED,
     .meaning = "Where the eye is. Without it, the camera backs away until all is in view"},
    {"target", FIELD_NUMBER, AT(target), .count = 3, .flags = KEY_ANIMATED,
     .meaning = "The point that it looks at. Without it, the middle of the scene"},
    {"up", FIELD_NUMBER, AT(up), "[0, 1, 0]", .count = 3, .flags = KEY_ANIMATED | KEY_NONZERO,
     .meaning = "The direction that is up in the picture"},
    {"fov", FIELD_NUMBER, AT(fov), "45", .min = 0.01, .max = 179, .flags = KEY_ANIMATED,
     .rivals = LENS, .meaning = "Vertical field of view"},
    {"ortho_height", FIELD_NUMBER, AT(ortho_height), .flags = KEY_ANIMATED | KEY_POSITIVE,
     .words = fit, .rivals = LENS,
     .meaning = "In place of `fov`: the height that an orthographic camera sees"},
    {"near", FIELD_NUMBER, AT(near), .flags = KEY_ANIMATED | KEY_POSITIVE,
     .meaning = "Distance of the near clip plane. Fitted unless given"},
    {"far", FIELD_NUMBER, AT(far), .flags = KEY_ANIMATED | KEY_POSITIVE,
     .meaning = "Distance of the far clip plane. Fitted unless given"},
    {"azimuth", FIELD_NUMBER, AT(azimuth), "25", .flags = KEY_ANIMATED,
     .meaning = "Without `position`: the side to look from, 0 for +Z and 90 for +X"},
    {"elevation", FIELD_NUMBER, AT(elevation), "18", .flags = KEY_ANIMATED,
     .meaning = "Without `position`: how far above the horizon to look from"},
    {"margin", FIELD_NUMBER, AT(margin), "0.07", .min = 0, .max = 0.45,
     .meaning = "Without `position`: the share of the picture left free at each side"},
};

static bool validate(const void *record, Error *error) {
    const CameraSpec *camera = record;
    if (GIVEN(camera, near) && GIVEN(camera, far) && camera->far <= camera->near) {
        return FAIL_KEY(camera, "far", error, "must be beyond \"near\", which is %g",
                        (double)camera->near);
    }
    return true;
}

const Table camera_table = {"camera",
                            sizeof(CameraSpec),
                            FIELDS(fields),
                            .shorthand = "extends",
                            .library = "cameras",
                            .validate = validate};
