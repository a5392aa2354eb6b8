#include "frame/layout.h"

#include "scene/track.h"

enum { SAMPLED_BALL_STEPS = 1800 };

static Placement placement_of(const ObjectSpec *spec, vec3s up, double time) {
    ObjectSpec object = *spec;
    record_animate(&object.record, time);
    return (Placement){
        .pose = {.world = object_transform(&object, up, time),
                 .visible = object.visible,
                 .casts = object.cast_shadows,
                 .receives = object.receive_shadows,
                 .flat = object.flat,
                 .tint = object.tint},
        .center = copies_center(&object),
        .sets_casts = GIVEN(spec, cast_shadows),
        .sets_receives = GIVEN(spec, receive_shadows),
        .sets_flat = GIVEN(spec, flat),
    };
}

static Pose pose_of(const Placement *placement, const Copy *copy, const Pose *parent) {
    const Pose *own = &placement->pose;
    return (Pose){
        .world = glms_mat4_mul(parent->world, copy_transform(copy, own->world, placement->center)),
        .visible = parent->visible && own->visible,
        .casts = placement->sets_casts ? own->casts : parent->casts,
        .receives = placement->sets_receives ? own->receives : parent->receives,
        .flat = placement->sets_flat ? own->flat : parent->flat,
        .tint =
            glms_vec3_scale(glms_vec3_mul(parent->tint, own->tint), copy ? copy->brightness : 1),
    };
}

static void fill_poses(Layout *layout, const Scene *scene, double time, const BallPlace *balls) {
    const Pose root = {glms_mat4_identity(), true, true, true, false, {{1, 1, 1}}};
    const vec3s up = scene_up(scene);
    const bool first = layout->scene != scene;
    Pose *poses = layout->poses.items;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const Node *node = &scene->nodes.items[i];
        if (!first && !node->changes) {
            continue;
        }
        Placement *placement = &layout->placements.items[node->id - 1];
        if (!node->is_repeat) {
            *placement = placement_of(node->spec, up, time);
        }
        poses[i] =
            pose_of(placement, node->copy, node->parent == NO_NODE ? &root : &poses[node->parent]);
        if (balls && node->spec->bounce) {
            poses[i].world.col[3] = glms_vec4(balls->center, 1);
            poses[i].visible &= balls->present;
            balls++;
        }
    }
    layout->poses.count = scene->nodes.count;
    layout->scene = scene;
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

static bool place_balls(Layout *layout, const Scene *scene, double time, const BallPlace **places,
                        Error *error) {
    if (layout->scene != scene) {
        balls_destroy(layout->balls);
        layout->balls = NULL;
        layout->scene = NULL;
    }
    if (scene->balls.count == 0) {
        return true;
    }
    layout->balls = layout->balls ? layout->balls : balls_create(scene);
    if (!layout->balls) {
        return FAIL_MEMORY(error);
    }
    *places = balls_at(layout->balls, time, error);
    return *places != NULL;
}

static bool prepare_actors(Layout *layout, const Scene *scene) {
    Arena *arena = &layout->arena;
    arena_free(arena);
    layout->postures = arena_alloc(arena, scene->actors.count, sizeof *layout->postures);
    layout->deformed = arena_alloc(arena, scene->deformed.count, sizeof *layout->deformed);
    bool ok = layout->postures && layout->deformed;
    for (size_t i = 0; ok && i < scene->actors.count; i++) {
        ok = posture_create(&layout->postures[i], scene->actors.items[i]->hierarchy, arena);
    }
    for (size_t i = 0; ok && i < scene->deformed.count; i++) {
        const Fixture *fixture = scene->deformed.items[i];
        ok = deformed_create(&layout->deformed[i], &fixture->part->mesh, fixture->part->deformer,
                             fixture->actor->hierarchy, fixture->node, arena);
        layout->deformed[i].mesh.transient = fixture->plays;
    }
    return ok;
}

static bool pose_actors(Layout *layout, const Scene *scene, double time, Error *error) {
    const bool first = layout->scene != scene;
    if (first && scene->actors.count > 0 && !prepare_actors(layout, scene)) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < scene->actors.count; i++) {
        const Actor *actor = scene->actors.items[i];
        if (first || actor->duration > 0) {
            posture_set(&layout->postures[i], actor->playing, actor_time(actor, time));
        }
    }
    for (size_t i = 0; i < scene->deformed.count; i++) {
        const Fixture *fixture = scene->deformed.items[i];
        if (first || fixture->plays) {
            deformed_set(&layout->deformed[i], &layout->postures[fixture->actor->index]);
        }
    }
    return true;
}

mat4s layout_within(const Layout *layout, size_t node, size_t model_node) {
    const Posture *posture = &layout->postures[layout->scene->nodes.items[node].actor->index];
    return glms_mat4_mul(layout->poses.items[node].world, posture->worlds[model_node]);
}

// All but its bounds.
static Draw draw_of(const Layout *layout, const Piece *piece) {
    const Node *node = &layout->scene->nodes.items[piece->node];
    const Pose *pose = &layout->poses.items[piece->node];
    const Fixture *fixture = piece->fixture;
    Draw draw = {.mesh = piece->mesh,
                 .material = piece->material,
                 .node = piece->node,
                 .world = pose->world,
                 .casts = pose->casts,
                 .receives = pose->receives,
                 .changes = node->changes || (fixture && fixture->plays),
                 .flat = pose->flat,
                 .tint = pose->tint,
                 .id = node->id,
                 .plays = fixture && fixture->plays};
    if (fixture && fixture->deformed != NO_ITEM) {
        const Deformed *deformed = &layout->deformed[fixture->deformed];
        draw.mesh = &deformed->mesh;
        draw.world = glms_mat4_mul(pose->world, deformed->world);
    } else if (fixture) {
        draw.world = layout_within(layout, piece->node, fixture->node);
    }
    if (piece->instance) {
        draw.world = glms_mat4_mul(draw.world, *piece->instance);
    }
    return draw;
}

static bool fill(Layout *layout, const Scene *scene, double time, double ball_time, Error *error) {
    layout->poses.count = layout->draws.count = 0;
    if (!ARRAY_RESERVE(&layout->placements, scene->object_count) ||
        !ARRAY_RESERVE(&layout->poses, scene->nodes.count) ||
        !ARRAY_RESERVE(&layout->draws, scene->pieces.count)) {
        return FAIL_MEMORY(error);
    }
    const BallPlace *balls = NULL;
    if (!place_balls(layout, scene, ball_time, &balls, error) ||
        !pose_actors(layout, scene, time, error)) {
        return false;
    }
    fill_poses(layout, scene, time, balls);
    for (size_t i = 0; i < scene->pieces.count; i++) {
        const Piece *piece = &scene->pieces.items[i];
        if (!layout->poses.items[piece->node].visible) {
            continue;
        }
        Draw *draw = &layout->draws.items[layout->draws.count];
        *draw = draw_of(layout, piece);
        if (!has_area(draw->world)) {
            continue;
        }
        draw->bounds = bounds_transform(draw->mesh->bounds, draw->world);
        if (!is_within_reach(draw->bounds)) {
            return FAIL_KEY(scene->nodes.items[piece->node].spec, "", error,
                            "reaches more than 1e15 units from the origin; scale it down");
        }
        layout->draws.count++;
    }
    return true;
}

bool layout_fill(Layout *layout, const Scene *scene, double time, Error *error) {
    return fill(layout, scene, time, time, error);
}

bool layout_sample(Layout *layout, const Scene *scene, double share, Error *error) {
    const PhysicsSpec *physics = scene->spec.physics;
    const double followed = physics ? SAMPLED_BALL_STEPS * physics_step(physics) : 0;
    return fill(layout, scene, scene->duration * share, fmin(scene->duration, followed) * share,
                error);
}

void layout_destroy(Layout *layout) {
    balls_destroy(layout->balls);
    free(layout->placements.items);
    free(layout->poses.items);
    free(layout->draws.items);
    arena_free(&layout->arena);
    *layout = (Layout){0};
}
