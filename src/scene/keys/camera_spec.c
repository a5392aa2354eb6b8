#include "scene/keys/camera_spec.h"

#include "image/image.h"

#define AT(member) .offset = offsetof(PathSpec, member)

static const Field path_fields[] = {
    {"points", FIELD_NUMBER, AT(points), .count = 3, .flags = KEY_ARRAY | KEY_REQUIRED,
     .meaning = "The waypoints that it passes through"},
    {"closed", FIELD_BOOL, AT(closed), "false", .meaning = "Whether it leads back to the first"},
    {"duration", FIELD_NUMBER, AT(duration), .flags = KEY_POSITIVE, .exclusive_groups = 1,
     .meaning = "Seconds from end to end; `animation.duration`, or else 10, unless given"},
    {"speed", FIELD_NUMBER, AT(speed), .flags = KEY_POSITIVE, .exclusive_groups = 1,
     .meaning = "In place of `duration`: units a second"},
    {"ease", FIELD_BOOL, AT(ease), "false",
     .meaning = "Start and end at rest, rather than keep one speed"},
    {"repeat", FIELD_ENUM, AT(repeat), .words = repeat_names,
     .meaning = "What happens at the end; unless given, a closed path loops and an open one stops"},
    {"look_ahead", FIELD_NUMBER, AT(look_ahead), "0", .max = NUMBER_LIMIT,
     .meaning = "With no target: how far along the path it looks. 0 is the tangent"},
};

static const Table path_table = {"path", sizeof(PathSpec), FIELDS(path_fields),
                                 .shorthand = "points"};

#undef AT
#define AT(member) .offset = offsetof(LegSpec, member)

static const Field leg_fields[] = {
    {"duration", FIELD_NUMBER, AT(duration), .max = NUMBER_LIMIT, .flags = KEY_REQUIRED,
     .meaning = "Seconds; all of the leg's moves happen together"},
    {"forward", FIELD_NUMBER, AT(forward), "0",
     .meaning = "Distance to go the way it looks; negative backs away"},
    {"right", FIELD_NUMBER, AT(right), "0", .meaning = "Distance to go sideways"},
    {"rise", FIELD_NUMBER, AT(rise), "0", .meaning = "Distance to go along the camera's `up`"},
    {"turn", FIELD_NUMBER, AT(turn), "0", .meaning = "Degrees to the left, about `up`"},
    {"pitch", FIELD_NUMBER, AT(pitch), "0", .meaning = "Degrees upwards"},
    {"ease", FIELD_BOOL, AT(ease), "false", .meaning = "Start and end at rest"},
};

static const Table leg_table = {"leg", sizeof(LegSpec), FIELDS(leg_fields)};

#undef AT
#define AT(member) .offset = offsetof(IntrinsicsSpec, member)

static const Field intrinsics_fields[] = {
    {"fx", FIELD_NUMBER, AT(fx), .flags = KEY_REQUIRED | KEY_POSITIVE | KEY_ANIMATED,
     .meaning = "Focal length across, in pixels"},
    {"fy", FIELD_NUMBER, AT(fy), .flags = KEY_POSITIVE | KEY_ANIMATED,
     .meaning = "Focal length down; `fx` unless given"},
    {"cx", FIELD_NUMBER, AT(cx), .flags = KEY_ANIMATED,
     .meaning = "Where the view axis meets the picture, from its left edge; W/2 unless given"},
    {"cy", FIELD_NUMBER, AT(cy), .flags = KEY_ANIMATED,
     .meaning = "The same from its top edge; H/2 unless given"},
    {"size", FIELD_INTEGER, AT(size), .count = 2, .min = 1, .max = IMAGE_MAX_SIDE,
     .meaning = "The picture size that these are for, if not the one rendered"},
};

static const Table intrinsics_table = {"intrinsics", sizeof(IntrinsicsSpec),
                                       FIELDS(intrinsics_fields)};

#undef AT
#define AT(member) .offset = offsetof(WanderSpec, member)

static const Field wander_fields[] = {
    {"min", FIELD_NUMBER, AT(min), .count = 2, .flags = KEY_REQUIRED | KEY_BROADCAST,
     .meaning = "One corner of the ground that it keeps to: X and Z, or X and Y if Z is up"},
    {"max", FIELD_NUMBER, AT(max), .count = 2, .flags = KEY_REQUIRED | KEY_BROADCAST,
     .meaning = "The opposite corner"},
    {"seed", FIELD_INTEGER, AT(seed), "0", .max = 16777216, .meaning = "Picks the walk"},
    {"speed", FIELD_NUMBER, AT(speed), "2", .flags = KEY_POSITIVE,
     .meaning = "Units a second; it slows down for tight turns"},
    {"turn_speed", FIELD_NUMBER, AT(turn_speed), "60", .min = 1, .max = 100000,
     .meaning = "Degrees a second, at most"},
    {"turn", FIELD_NUMBER, AT(turn), "[25, 180]", .count = 2, .min = 1, .max = 360,
     .flags = KEY_BROADCAST, .meaning = "Each turn is between these, to either side"},
    {"clearance", FIELD_NUMBER, AT(clearance), "0.8", .flags = KEY_POSITIVE,
     .meaning = "How far it keeps from obstacles"},
    {"step", FIELD_NUMBER, AT(step), .min = 0.001, .max = 1,
     .meaning = "Seconds from one step to the next; 1/60 unless given"},
};

static bool validate_wander(const void *record, Error *error) {
    const WanderSpec *wander = record;
    return (wander->max.x > wander->min.x && wander->max.y > wander->min.y) ||
           FAIL_KEY(wander, "max", error, "each number must be above that of \"min\"");
}

static const Table wander_table = {"wander", sizeof(WanderSpec), FIELDS(wander_fields),
                                   .validate = validate_wander};

#undef AT
#define AT(member) .offset = offsetof(CameraSpec, member)

enum { LENS = 1, PLACE = 2, AIM = 4 };

static const char *const fit[] = {"fit", NULL};

static const Field fields[] = {
    {"extends", FIELD_TEXT, AT(record.name), .flags = KEY_SELECTS,
     .meaning = "A camera in `cameras` to start from"},
    {"position", FIELD_NUMBER, AT(position), .count = 3, .flags = KEY_ANIMATED,
     .exclusive_groups = PLACE,
     .meaning = "Where the eye is. Without it, the camera backs away until all is in view"},
    {"target", FIELD_NUMBER, AT(target), .count = 3, .flags = KEY_ANIMATED, .exclusive_groups = AIM,
     .meaning = "The point that it looks at. Without it, the middle of the scene"},
    {"look_at", FIELD_TEXT, AT(look_at), .exclusive_groups = AIM,
     .meaning = "In place of `target`: the name of an object to look at"},
    {"path", FIELD_OPTIONAL, AT(path), .table = &path_table, .exclusive_groups = PLACE,
     .meaning = "In place of `position`: a curve to travel along"},
    {"poses", FIELD_FILE, AT(poses), .exclusive_groups = PLACE | AIM,
     .meaning =
         "In place of `position` and `target`: a `transforms.json` with a pose for each frame"},
    {"from_model", FIELD_CUSTOM, AT(from_model), .read = choice_read, .exclusive_groups = PLACE,
     .accepts = "a name or an index",
     .meaning = "In place of `position`: a glTF file's camera, with its lens. `parent` may say "
                "which object's"},
    {"tour", FIELD_LIST, AT(tour), .table = &leg_table,
     .meaning = "Moves, one after another, from where it stands"},
    {"wander", FIELD_OPTIONAL, AT(wander), .table = &wander_table,
     .meaning =
         "Walks about from `position`, first towards `target`, and avoids what is in its way"},
    {"orbit", FIELD_OPTIONAL, AT(orbit), .table = &camera_orbit_table,
     .meaning = "Carries it round its target, over the poles too"},
    {"parent", FIELD_TEXT, AT(parent),
     .meaning =
         "An object's name. It is placed in that space, at the origin and along -Z unless given"},
    {"up", FIELD_NUMBER, AT(up), .count = 3, .flags = KEY_ANIMATED | KEY_NONZERO,
     .meaning = "The direction that is up in the picture; the scene's `up` unless given"},
    {"fov", FIELD_NUMBER, AT(fov), "45", .min = 0.01, .max = 179, .flags = KEY_ANIMATED,
     .exclusive_groups = LENS, .meaning = "Vertical field of view"},
    {"ortho_height", FIELD_NUMBER, AT(ortho_height), .flags = KEY_ANIMATED | KEY_POSITIVE,
     .words = fit, .exclusive_groups = LENS,
     .meaning = "In place of `fov`: the height that an orthographic camera sees"},
    {"intrinsics", FIELD_OPTIONAL, AT(intrinsics), .table = &intrinsics_table,
     .exclusive_groups = LENS, .meaning = "In place of `fov`: a pinhole camera"},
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
    if (camera->wander &&
        (!GIVEN(camera, position) || record_is_animated(&camera->record, &camera->position))) {
        return FAIL_KEY(camera, "wander", error,
                        "needs a \"position\" to start from, without keys");
    }
    if (camera->wander && (camera->parent || camera->tour.count > 0)) {
        return FAIL_KEY(camera, "wander", error, "give \"%s\" or \"wander\", not both",
                        camera->parent ? "parent" : "tour");
    }
    return true;
}

const Table camera_table = {"camera",
                            sizeof(CameraSpec),
                            FIELDS(fields),
                            .shorthand = "extends",
                            .library = "cameras",
                            .validate = validate};

bool camera_is_framed(const CameraSpec *camera) {
    return !GIVEN(camera, position) && !camera->path && !camera->poses && !camera->parent &&
           !GIVEN(camera, from_model);
}
