#include "simulation/balls.h"

#include "simulation/collide.h"
#include "simulation/replay.h"

// The simulation's state is a Body for each of the scene's balls. A ball is active between its
// `from` and `until` times, and does not move otherwise.
struct Balls {
    const Scene *scene;
    World world;
    Replay replay;
    Body *active;
    BallPosition *positions;
};

// Returns the first step at or after `time`. The tolerance allows for a float that has been rounded
// to just beyond the step that was meant.
static double step_at(const Balls *balls, float time) {
    return ceil(time / balls->world.step * (1 - 2 * (double)FLT_EPSILON));
}

static bool is_active(const Balls *balls, const Ball *ball, size_t step) {
    return (double)step >= step_at(balls, ball->from) && (double)step < step_at(balls, ball->until);
}

static void advance(void *context, void *state, size_t step) {
    Balls *balls = context;
    const Scene *scene = balls->scene;
    Body *bodies = state;
    size_t count = 0;
    bool any_change = false;
    for (size_t i = 0; i < scene->balls.count; i++) {
        const Ball *ball = &scene->balls.items[i];
        const bool active_now = is_active(balls, ball, step);
        any_change |= active_now != (step > 0 && is_active(balls, ball, step - 1));
        if (active_now) {
            balls->active[count++] = bodies[i];
        }
    }
    if (any_change) {
        world_separate(&balls->world, balls->active, count);
    }
    world_step(&balls->world, balls->active, count);
    count = 0;
    for (size_t i = 0; i < scene->balls.count; i++) {
        if (is_active(balls, &scene->balls.items[i], step)) {
            bodies[i] = balls->active[count++];
        }
    }
}

static World world_of(const Scene *scene) {
    const PhysicsSpec *physics = scene->spec.physics;
    const vec3s up = scene_up(scene);
    const Bounds walls = physics_walls(physics, up);
    World world = {.restitution = physics->restitution, .step = physics_step(physics)};
    for (int axis = 0; axis < 3; axis++) {
        world.low[axis] = walls.min.raw[axis];
        world.high[axis] = walls.max.raw[axis];
        world.gravity[axis] = -physics->gravity * up.raw[axis];
    }
    return world;
}

Balls *balls_create(const Scene *scene) {
    const size_t count = scene->balls.count;
    Balls *balls = calloc(1, sizeof *balls);
    if (!balls) {
        return NULL;
    }
    *balls = (Balls){scene, world_of(scene), .active = calloc(count, sizeof(Body)),
                     .positions = calloc(count, sizeof(BallPosition))};
    balls->replay =
        (Replay){&scene->spec.physics->record, balls->world.step, count * sizeof(Body), advance};
    Body *start = calloc(count, sizeof *start);
    for (size_t i = 0; start && i < count; i++) {
        const Ball *ball = &scene->balls.items[i];
        start[i] = (Body){{ball->center.x, ball->center.y, ball->center.z},
                          {ball->velocity.x, ball->velocity.y, ball->velocity.z},
                          ball->radius};
    }
    const bool ok = start && balls->active && balls->positions &&
                    world_create(&balls->world, count) &&
                    replay_start(&balls->replay, balls, start);
    free(start);
    if (!ok) {
        balls_destroy(balls);
        return NULL;
    }
    return balls;
}

void balls_destroy(Balls *balls) {
    if (balls) {
        world_destroy(&balls->world);
        replay_destroy(&balls->replay);
        free(balls->active);
        free(balls->positions);
        free(balls);
    }
}

const BallPosition *balls_at(Balls *balls, double time, Error *error) {
    ReplayInterval interval;
    if (!replay_at(&balls->replay, balls, time, &interval, error)) {
        return NULL;
    }
    const Body *before = interval.before;
    const Body *after = interval.after;
    const float now = (float)fmax(time, 0);
    for (size_t i = 0; i < balls->scene->balls.count; i++) {
        const Ball *ball = &balls->scene->balls.items[i];
        balls->positions[i].present = now >= ball->from && now < ball->until;
        for (int axis = 0; axis < 3; axis++) {
            const double from = before[i].position[axis];
            balls->positions[i].center.raw[axis] =
                (float)(from + (after[i].position[axis] - from) * interval.fraction);
        }
    }
    return balls->positions;
}
