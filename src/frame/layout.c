#include "frame/layout.h"

#include "scene/track.h"

static Pose pose_of(const ObjectSpec *spec, const Pose *parent, vec3s up, double time) {
    ObjectSpec object = *spec;
    record_animate(&object.record, time);
    return (Pose){
        .world = glms_mat4_mul(parent->world, object_transform(&object, up, time)),
        .visible = parent->visible && object.visible,
        .casts = GIVEN(spec, cast_shadows) ? object.cast_shadows : parent->casts,
        .receives = GIVEN(spec, receive_shadows) ? object.receive_shadows : parent->receives,
        .flat = GIVEN(spec, flat) ? object.flat : parent->flat,
        .tint = glms_vec3_mul(parent->tint, object.tint),
    };
}

static bool is_within_reach(Bounds box) {
    bool within = true;
    for (int i = 0; i < 3; i++) {
        within &= box.min.raw[i] >= -NUMBER_LIMIT && box.max.raw[i] <= NUMBER_LIMIT;
    }
    return within;
}

// A transform that flattens everything to a line or a point leaves nothing to see.
static bool has_area(mat4s world) {
    int axes = 0;
    for (int i = 0; i < 3; i++) {
        axes += !glms_vec3_eq(glms_vec3(world.col[i]), 0);
    }
    return axes >= 2;
}

bool layout_fill(Layout *layout, const Scene *scene, double time, Error *error) {
    layout->poses.count = layout->draws.count = 0;
    if (!ARRAY_RESERVE(&layout->poses, scene->nodes.count) ||
        !ARRAY_RESERVE(&layout->draws, scene->pieces.count)) {
        return FAIL_MEMORY(error);
    }
    const Pose root = {glms_mat4_identity(), true, true, true, false, {{1, 1, 1}}};
    const vec3s up = scene_up(scene);
    Pose *poses = layout->poses.items;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const Node *node = &scene->nodes.items[i];
        poses[i] =
            pose_of(node->spec, node->parent == NO_NODE ? &root : &poses[node->parent], up, time);
    }
    layout->poses.count = scene->nodes.count;
    for (size_t i = 0; i < scene->pieces.count; i++) {
        const Piece *piece = &scene->pieces.items[i];
        const Node *node = &scene->nodes.items[piece->node];
        const Pose *pose = &poses[piece->node];
        if (!pose->visible || !has_area(pose->world)) {
            continue;
        }
        const Bounds bounds = bounds_transform(piece->mesh->bounds, pose->world);
        if (!is_within_reach(bounds)) {
            return FAIL_KEY(node->spec, "", error,
                            "reaches more than 1e15 units from the origin; scale it down");
        }
        layout->draws.items[layout->draws.count++] =
            (Draw){piece->mesh, piece->material, piece->node,   pose->world, bounds,
                   pose->casts, pose->receives,  node->changes, pose->flat,  pose->tint};
    }
    return true;
}

void layout_destroy(Layout *layout) {
    free(layout->poses.items);
    free(layout->draws.items);
    *layout = (Layout){0};
}
