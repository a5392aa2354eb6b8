#include "scene/build/link.h"

#include "base/suggestion.h"
#include "scene/build/link_models.h"

#include <string.h>

// Seconds for a path, a walk or bouncing balls in a scene that says nothing of time.
#define DEFAULT_DURATION 10.0

static bool find_node(const Scene *scene, const char *name, const Record *record, const char *key,
                      size_t *node, Error *error) {
    *node = NO_NODE;
    Suggestion suggestion = {.word = name};
    for (size_t i = 0; name && i < scene->nodes.count; i++) {
        const Record *object = &scene->nodes.items[i].spec->record;
        if (scene->nodes.items[i].is_repeat) {
            continue;
        }
        if (object->name && strcmp(object->name, name) == 0) {
            if (*node != NO_NODE) {
                error_set(error, STATUS_INPUT, "both %s and %s are named \"%s\"; rename one",
                          scene->nodes.items[*node].spec->record.path, object->path, name);
                record_locate_error(record, key, error);
                return false;
            }
            *node = i;
        } else if (object->name) {
            suggestion_offer(&suggestion, object->name);
        }
    }
    if (name && *node == NO_NODE) {
        error_set(error, STATUS_INPUT, "there is no object named \"%.60s\"", name);
        suggestion_explain(&suggestion, error);
        record_locate_error(record, key, error);
        return false;
    }
    return true;
}

// "camera" always means the camera. In another letter case it does so unless an object has that
// name.
static bool means_camera(const Scene *scene, const char *name) {
    if (!name || strcasecmp(name, "camera") != 0) {
        return false;
    }
    for (size_t i = 0; strcmp(name, "camera") != 0 && i < scene->nodes.count; i++) {
        const char *own = scene->nodes.items[i].spec->record.name;
        if (own && strcmp(own, name) == 0) {
            return false;
        }
    }
    return true;
}

static bool link_lights(Scene *scene, Error *error) {
    for (size_t i = 0; i < scene->spec.lights.count; i++) {
        LightSpec *light = &scene->spec.lights.items[i];
        if (!find_node(scene, means_camera(scene, light->parent) ? NULL : light->parent,
                       &light->record, "parent", &light->parent_node, error) ||
            !find_node(scene, light->look_at, &light->record, "look_at", &light->look_at_node,
                       error)) {
            return false;
        }
    }
    return true;
}

static bool link_path(Scene *scene, const PathSpec *path, Error *error) {
    CameraLinks *links = &scene->camera;
    vec3s *points = arena_alloc(&scene->arena, path->points.count, sizeof *points);
    for (size_t i = 0; points && i < path->points.count; i++) {
        const vec3s point = path->points.items[i];
        points[i] = scene->spec.camera.parent ? point : scene_to_world(scene, point);
    }
    if (!points ||
        !spline_create(&links->path, points, path->points.count, path->closed, &scene->arena)) {
        return FAIL_MEMORY(error);
    }
    if (links->path.length == 0) {
        return FAIL_KEY(path, "points", error, "a path needs at least two different points");
    }
    const AnimationSpec *animation = &scene->spec.animation;
    links->path_duration = GIVEN(path, duration)     ? path->duration
                           : GIVEN(path, speed)      ? links->path.length / path->speed
                           : animation->duration > 0 ? animation->duration
                                                     : DEFAULT_DURATION;
    return true;
}

typedef struct {
    Poses poses;
    Arena arena;
} StoredPoses;

static bool load_poses(void *item, const void *context, Error *error) {
    StoredPoses *stored = item;
    Scene *const *scene = context;
    const SceneSpec *spec = &(*scene)->spec;
    return poses_load(&stored->poses, spec->camera.poses, spec->image.size, &stored->arena,
                      &(*scene)->warnings, error);
}

static void destroy_poses(void *item) {
    arena_free(&((StoredPoses *)item)->arena);
}

static bool link_poses(Scene *scene, Error *error) {
    static const AssetType type = {sizeof(StoredPoses), load_poses, destroy_poses};
    ImageSpec *image = &scene->spec.image;
    const Hash key = HASH_VALUE(hash_text(0, scene->spec.camera.poses), image->size);
    const StoredPoses *stored =
        asset_store_get(scene->assets, &type, key, &scene, &scene->warnings, error);
    if (!stored) {
        record_locate_error(&scene->spec.camera.record, "poses", error);
        return false;
    }
    const Poses *poses = &stored->poses;
    scene->camera.poses = *poses;
    if (poses->size[0] > 0 && !GIVEN(image, size)) {
        memcpy(image->size, poses->size, sizeof image->size);
    }
    return true;
}

static Ball ball_of(const Scene *scene, size_t index) {
    const Node *node = &scene->nodes.items[index];
    const ObjectSpec *object = node->spec;
    const BounceSpec *bounce = object->bounce;
    const mat4s world = copy_transform(node->copy, object_transform(object, scene_up(scene), 0),
                                       copies_center(object));
    Ball ball = {index,
                 glms_vec3(world.col[3]),
                 bounce->velocity,
                 0,
                 bounce->from,
                 GIVEN(bounce, until) ? bounce->until : INFINITY};
    for (int axis = 0; axis < 3; axis++) {
        ball.radius =
            fmaxf(ball.radius, object->shape.radius * glms_vec3_norm(glms_vec3(world.col[axis])));
    }
    if (node->copy) {
        const vec3s turned = glms_mat4_mulv3(node->copy->transform, ball.velocity, 0);
        ball.velocity =
            glms_vec3_scale(normalize_or(turned, turned), glms_vec3_norm(ball.velocity));
    }
    return ball;
}

static bool check_ball(const Scene *scene, const Ball *ball, Error *error) {
    const ObjectSpec *object = scene->nodes.items[ball->node].spec;
    if (ball->radius == 0) {
        return FAIL_KEY(object, "scale", error, "a ball must start with a size above 0");
    }
    const Bounds walls = physics_walls(scene->spec.physics, scene_up(scene));
    const float room = fminf(glms_vec3_min(glms_vec3_sub(ball->center, walls.min)),
                             glms_vec3_min(glms_vec3_sub(walls.max, ball->center)));
    // A ball that is meant to touch a wall may cross it by a rounding error.
    return room >= ball->radius * 0.999F ||
           FAIL_KEY(
               object, "position", error,
               "a ball of radius %g at [%g, %g, %g] is not wholly inside the box of \"physics\"",
               (double)ball->radius, (double)ball->center.x, (double)ball->center.y,
               (double)ball->center.z);
}

static bool link_balls(Scene *scene, Error *error) {
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const ObjectSpec *object = scene->nodes.items[i].spec;
        if (!object->bounce) {
            continue;
        }
        if (!scene->spec.physics) {
            return FAIL_KEY(object, "bounce", error,
                            "needs a box; give the scene \"physics\" with \"min\" and \"max\"");
        }
        if (scene->nodes.items[i].parent != NO_NODE) {
            return FAIL_KEY(object, "bounce", error,
                            "a child cannot bounce; move it to \"objects\"");
        }
        const Ball ball = ball_of(scene, i);
        if (!check_ball(scene, &ball, error) ||
            !(ARRAY_PUSH(&scene->balls, ball) || FAIL_MEMORY(error))) {
            return false;
        }
    }
    return true;
}

// Simulations never end, so they run for a while after the last ball has appeared.
static double simulation_duration(const Scene *scene) {
    double duration = scene->spec.camera.wander ? DEFAULT_DURATION : 0;
    for (size_t i = 0; i < scene->balls.count; i++) {
        duration = fmax(duration, scene->balls.items[i].from + DEFAULT_DURATION);
    }
    return duration;
}

static double camera_duration(const Scene *scene) {
    const CameraSpec *camera = &scene->spec.camera;
    double tour = 0;
    for (size_t i = 0; i < camera->tour.count; i++) {
        tour += camera->tour.items[i].duration;
    }
    const double trips = camera->path && camera->path->repeat == REPEAT_PING_PONG ? 2 : 1;
    return fmax(fmax(tour, trips * scene->camera.path_duration),
                scene_frame_time(scene, (long)scene->camera.poses.count));
}

static double longest_rotation_period(const Scene *scene) {
    double period = rotation_period(scene->spec.camera.orbit);
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const ObjectSpec *object = scene->nodes.items[i].spec;
        period = fmax(period, fmax(rotation_period(object->spin), rotation_period(object->orbit)));
    }
    for (size_t i = 0; i < scene->spec.lights.count; i++) {
        period = fmax(period, rotation_period(scene->spec.lights.items[i].orbit));
    }
    return period;
}

static double longest_model_animation(const Scene *scene) {
    double end = 0;
    for (size_t i = 0; i < scene->model_instances.count; i++) {
        end = fmax(end, model_instance_end(scene->model_instances.items[i]));
    }
    return end;
}

bool scene_link(Scene *scene, Error *error) {
    const CameraSpec *camera = &scene->spec.camera;
    if (!link_lights(scene, error) || !link_balls(scene, error) ||
        !find_node(scene, camera->parent, &camera->record, "parent", &scene->camera.parent,
                   error) ||
        !find_node(scene, camera->look_at, &camera->record, "look_at", &scene->camera.look_at,
                   error) ||
        !models_link_camera(scene, error) || !models_link_lights(scene, error) ||
        (camera->path && !link_path(scene, camera->path, error)) ||
        (camera->poses && !link_poses(scene, error))) {
        return false;
    }
    if (!GIVEN(&scene->spec.animation, duration)) {
        scene->duration =
            fmax(scene->duration, fmax(camera_duration(scene), simulation_duration(scene)));
        scene->duration = scene->duration > 0 ? scene->duration : longest_rotation_period(scene);
        scene->duration = scene->duration > 0 ? scene->duration : longest_model_animation(scene);
    }
    return true;
}
