#include "scene/build/origin.h"

#include "scene/schema/track.h"

// A float has 24 bits. At FAR_RATIO times its own radius from (0, 0, 0), a model that fills the
// picture is off by about a tenth of a pixel. At map coordinates, close-ups suffer much sooner.
enum { FAR_RATIO = 1024, MAP_COORDINATE = 65536, MAP_RATIO = 16 };

static double length_of(Dvec3 point) {
    return hypot(point.raw[0], hypot(point.raw[1], point.raw[2]));
}

static bool has_long_translation(const Hierarchy *hierarchy) {
    for (size_t i = 0; i < hierarchy->node_count; i++) {
        if (glms_vec3_norm(glms_vec3(hierarchy->nodes[i].local.col[3])) >= FAR_RATIO) {
            return true;
        }
    }
    return false;
}

// A skinned part is where its joints are, whichever node holds it.
static mat4s placement_matrix(const SkeletonPose *pose, const Part *part, size_t node) {
    const ModelNode *holder = &pose->hierarchy->nodes[node];
    const Skin *skin = holder->skin;
    if (!deformer_is_skinned(part->deformer, holder) || skin->joint_count == 0) {
        return pose->worlds[node];
    }
    const mat4s joint = pose->worlds[skin->joints[0]];
    return skin->inverse_binds ? glms_mat4_mul(joint, skin->inverse_binds[0]) : joint;
}

// Measures a model with a hierarchy at time 0. Floats are enough to tell roughly where it is.
static bool measure_instance(const Node *node, Bounds *bounds) {
    const ModelInstance *instance = node->model_instance;
    Arena arena = {0};
    SkeletonPose pose;
    const bool ok = skeleton_pose_create(&pose, instance->hierarchy, &arena);
    if (ok) {
        skeleton_pose_set(&pose, instance->playing, model_instance_time(instance, 0));
    }
    for (size_t i = 0; ok && i < model_placement_count(node->model); i++) {
        const PartPlacement placement = model_placement(node->model, i);
        const Part *part = &node->model->parts.items[placement.part];
        if (instance->drawn[placement.node]) {
            const mat4s matrix = placement_matrix(&pose, part, placement.node);
            *bounds = bounds_union(*bounds, bounds_transform(part->mesh.bounds, matrix));
        }
    }
    arena_free(&arena);
    return ok;
}

// Sets `bounds` to those of the node's model in its own space if it is far away, and otherwise
// leaves them empty.
static bool find_far_bounds(Scene *scene, const Node *node, Bounds *bounds) {
    const Model *model = node->model;
    const bool georeferenced = !glms_vec3_eq(model->origin, 0);
    if (!node->model_instance) {
        for (size_t i = 0; georeferenced && i < model->parts.count; i++) {
            *bounds = bounds_union(*bounds, model->parts.items[i].mesh.bounds);
        }
        return true;
    }
    if ((georeferenced || has_long_translation(&model->hierarchy)) &&
        !measure_instance(node, bounds)) {
        return false;
    }
    const Dvec3 center = dvec3_from(bounds_center(*bounds));
    const double distance = length_of(center);
    const double ratio = distance < MAP_COORDINATE ? FAR_RATIO : MAP_RATIO;
    if (distance > ratio * bounds_radius(*bounds) && distance <= NUMBER_LIMIT) {
        scene->instance_origins[node->model_instance->index] = center;
    } else if (!georeferenced) {
        *bounds = BOUNDS_EMPTY;
    }
    return true;
}

// Returns a round point near a far model as the scene places it at time 0, or (0, 0, 0) if the
// scene has brought the model back.
static Dvec3 origin_near(const Scene *scene, size_t index, Bounds bounds) {
    const vec3s up = scene_up(scene);
    Dvec3 point = dvec3_add(dvec3_from(scene->nodes.items[index].model->origin),
                            dvec3_from(bounds_center(bounds)));
    double radius = bounds_radius(bounds);
    for (; index != NO_NODE; index = scene->nodes.items[index].parent) {
        const Node *node = &scene->nodes.items[index];
        ObjectSpec object = *node->spec;
        record_animate(&object.record, 0);
        const vec3s center = copies_center(&object);
        const mat4s matrix = copy_transform(node->copy, object_transform(&object, up, 0), center);
        const Dvec3 translation = far_object_translation(&object, up, 0);
        point =
            dvec3_transform(matrix, far_copy_translation(node->copy, translation, center), point);
        radius *= max_scale_of(matrix);
    }
    const double distance = length_of(point);
    if (!(distance > MAP_RATIO * radius && distance <= NUMBER_LIMIT)) {
        return DVEC3_ZERO;
    }
    // A power of two leaves the offsets between the tiles of a survey exact.
    const double step = exp2(ceil(log2(fmax(radius, distance * 1e-9))));
    for (int i = 0; i < 3; i++) {
        point.raw[i] = step * round(point.raw[i] / step);
    }
    return point;
}

bool origin_choose(Scene *scene) {
    const CameraSpec *camera = &scene->spec.camera;
    if (scene->model_instances.count > 0) {
        scene->instance_origins =
            arena_alloc(&scene->arena, scene->model_instances.count, sizeof(Dvec3));
        if (!scene->instance_origins) {
            return false;
        }
    }
    // Precision matters most near the camera. One that has no place of its own goes to the models.
    const bool has_eye = GIVEN(camera, position) && !camera->parent;
    const Dvec3 eye = dvec3_from(camera->position);
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const Node *node = &scene->nodes.items[i];
        Bounds bounds = BOUNDS_EMPTY;
        if (!node->model || node->is_repeat) {
            continue;
        }
        if (!find_far_bounds(scene, node, &bounds)) {
            return false;
        }
        if (bounds_is_empty(bounds)) {
            continue;
        }
        const Dvec3 origin = origin_near(scene, i, bounds);
        const bool better =
            has_eye ? length_of(dvec3_sub(origin, eye)) < length_of(dvec3_sub(scene->origin, eye))
                    : !scene->is_far;
        // A walk is simulated in the scene's own coordinates.
        if (better && !camera->wander) {
            scene->origin = origin;
        }
        scene->is_far = true;
    }
    return true;
}
