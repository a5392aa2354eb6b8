#include "simulation/wander.h"

#include "base/math/random.h"
#include "simulation/obstacles.h"
#include "simulation/replay.h"

// The seconds that it takes to reach full speed or to stop, for walking and for turning.
#define SPEED_RAMP 0.8
#define TURN_RAMP 0.5

enum { CANDIDATE_TURNS = 12 };

// The fractions of full speed at which the walker may take a turn. A slower turn is tighter.
static const double TURN_SPEED_FACTORS[] = {1, 0.65, 0.35, 0};

// Angles are in radians, from the ground's first axis towards its second.
typedef struct {
    double position[2], heading;
    double speed, turn_rate;
    // These describe the current turn, or else the previous turn. `side` is 1 or -1.
    double turn_remaining, side, speed_factor;
    double free_distance;   // How far it can walk straight on after the current turn.
    double replan_distance; // It looks for a new turn when `free_distance` falls to this.
    uint64_t searches;
} Walker;

struct Wander {
    const WanderSpec *spec;
    Ground ground;
    Obstacles obstacles;
    Replay replay;
    Walker start;
    double turn_speed; // In radians per second.
    // The distance from an obstacle at which the walker starts to look for a turn.
    double reaction_distance;
    // Open space beyond this distance does not improve a turn's score.
    double max_useful_distance;
};

static double move_towards(double value, double goal, double max_change) {
    return value + fmin(fmax(goal - value, -max_change), max_change);
}

static double acceleration(const Wander *wander) {
    return wander->spec->speed / SPEED_RAMP;
}

// Returns the highest speed for this step from which constant braking stops within `distance`. It
// is used for both linear and angular speeds.
static double max_stoppable_speed(double distance, double braking, double step) {
    const double half = braking * step / 2;
    return fmin(sqrt(half * half + 2 * braking * distance) - half, distance / step);
}

// Returns the distance covered.
static double move_forward(const Wander *wander, Walker *walker) {
    const double distance = walker->speed * wander->replay.step;
    walker->position[0] += cos(walker->heading) * distance;
    walker->position[1] += sin(walker->heading) * distance;
    return distance;
}

static double step_turning(const Wander *wander, Walker *walker) {
    const double step = wander->replay.step;
    const double braking = wander->turn_speed / TURN_RAMP;
    walker->turn_rate = fmin(move_towards(walker->turn_rate, wander->turn_speed, braking * step),
                             max_stoppable_speed(walker->turn_remaining, braking, step));
    walker->heading += walker->side * walker->turn_rate * step;
    walker->turn_remaining -= walker->turn_rate * step;
    if (walker->turn_remaining < 1e-9) {
        walker->turn_remaining = walker->turn_rate = 0;
    }
    walker->speed = move_towards(walker->speed, walker->speed_factor * wander->spec->speed,
                                 acceleration(wander) * step);
    return move_forward(wander, walker);
}

static void step_straight(const Wander *wander, Walker *walker) {
    const double step = wander->replay.step;
    walker->speed =
        fmin(move_towards(walker->speed, wander->spec->speed, acceleration(wander) * step),
             max_stoppable_speed(walker->free_distance, acceleration(wander), step));
    walker->free_distance -= move_forward(wander, walker);
    walker->free_distance =
        walker->free_distance < wander->obstacles.cell_size * 1e-6 ? 0 : walker->free_distance;
}

// Simulates a planned turn exactly as it would be taken, and sets the plan's `free_distance`.
// Returns a measure of the open space beyond the turn, or -1 if the turn hits an obstacle or leaves
// no room to stop.
static double simulate_turn(const Wander *wander, Walker *plan) {
    const Obstacles *obstacles = &wander->obstacles;
    Walker walker = *plan;
    while (walker.turn_remaining > 0) {
        const double from[] = {walker.position[0], walker.position[1]};
        const double distance = step_turning(wander, &walker);
        if (obstacles_free_distance(obstacles, from, walker.heading, distance) < distance) {
            return -1;
        }
    }
    plan->free_distance =
        obstacles_free_distance(obstacles, walker.position, walker.heading, INFINITY);
    if (walker.speed >
        max_stoppable_speed(plan->free_distance, acceleration(wander), wander->replay.step)) {
        return -1;
    }
    // A direction with open space on both sides scores higher than a gap that the walker would only
    // just fit through.
    const double ahead = fmin(plan->free_distance, wander->max_useful_distance);
    return (2 * ahead +
            obstacles_free_distance(obstacles, walker.position, walker.heading - 0.2, ahead) +
            obstacles_free_distance(obstacles, walker.position, walker.heading + 0.2, ahead)) /
           4;
}

// Tries pseudo-random turns to both sides, and starts the best turn that makes progress, if there
// is one.
static void choose_turn(const Wander *wander, Walker *walker) {
    const WanderSpec *spec = wander->spec;
    const uint64_t seed = random_bits((uint64_t)spec->seed, walker->searches++);
    const bool halted = walker->free_distance == 0;
    Walker best = *walker;
    double best_score = -1;
    for (uint64_t i = 0; i < CANDIDATE_TURNS * COUNT_OF(TURN_SPEED_FACTORS); i++) {
        const uint64_t turn = i / COUNT_OF(TURN_SPEED_FACTORS);
        Walker plan = *walker;
        plan.turn_remaining =
            random_between(seed, 2 * turn, spec->turn.x, spec->turn.y) * M_PI / 180;
        plan.side = turn % 2 ? 1 : -1;
        plan.speed_factor = TURN_SPEED_FACTORS[i % COUNT_OF(TURN_SPEED_FACTORS)];
        plan.speed = halted ? 0 : plan.speed;
        const double open_space = simulate_turn(wander, &plan);
        const bool makes_progress =
            plan.free_distance > fmax(walker->free_distance, wander->reaction_distance / 4);
        // A cornered walker keeps turning the same way. Otherwise it could alternate between the
        // sides for ever.
        if (open_space < 0 || !(makes_progress || (halted && plan.side == walker->side))) {
            continue;
        }
        const double score =
            open_space * (0.15 + plan.speed_factor) * random_between(seed, 2 * turn + 1, 0.6, 1);
        if (score > best_score) {
            best_score = score;
            best = plan;
        }
    }
    *walker = best;
    // Whether or not a turn was found, the walker covers part of the free distance before it
    // searches again.
    walker->replan_distance = fmin(wander->reaction_distance, walker->free_distance * 0.7);
}

static void advance(void *context, void *state, size_t step) {
    (void)step;
    const Wander *wander = context;
    Walker *walker = state;
    if (walker->turn_remaining == 0 && walker->free_distance <= walker->replan_distance) {
        choose_turn(wander, walker);
    }
    if (walker->turn_remaining > 0) {
        step_turning(wander, walker);
    } else {
        step_straight(wander, walker);
    }
}

static bool check_start(const Wander *wander, const CameraSpec *camera, Error *error) {
    const double *position = wander->start.position;
    const Obstacles *obstacles = &wander->obstacles;
    if (obstacles_is_free(obstacles, position)) {
        return true;
    }
    const bool inside = position[0] >= obstacles->low[0] && position[0] <= obstacles->high[0] &&
                        position[1] >= obstacles->low[1] && position[1] <= obstacles->high[1];
    error_set(error, STATUS_INPUT, "the walk would start %s",
              inside ? "within \"clearance\" of an obstacle" : "outside its \"min\" and \"max\"");
    double found[2];
    if (obstacles_nearest_free(obstacles, position, found)) {
        const vec3s place = ground_to_world(&wander->ground, found[0], found[1],
                                            glms_vec3_dot(camera->position, wander->ground.up));
        error_append(error, "; the nearest free place is [%g, %g, %g]", (double)place.x,
                     (double)place.y, (double)place.z);
    } else {
        error_append(error, "; no place is free, so give some objects \"obstacle\": false");
    }
    record_locate_error(&camera->record, "position", error);
    return false;
}

// The walker starts at full speed if it has room to stop.
static bool start_walking(Wander *wander, vec3s eye, vec3s aim) {
    const WanderSpec *spec = wander->spec;
    const vec3s forward = ground_from_world(&wander->ground, glms_vec3_sub(aim, eye));
    const double step = GIVEN(spec, step) ? spec->step : DEFAULT_STEP;
    wander->turn_speed = spec->turn_speed * M_PI / 180;
    wander->reaction_distance = spec->speed * (1.25 / wander->turn_speed + TURN_RAMP);
    wander->max_useful_distance =
        fmax(glms_vec2_distance(spec->min, spec->max) / 3, 2 * wander->reaction_distance);
    Walker *start = &wander->start;
    start->heading = atan2((double)forward.y, (double)forward.x);
    start->free_distance =
        obstacles_free_distance(&wander->obstacles, start->position, start->heading, INFINITY);
    start->speed =
        fmin(spec->speed, max_stoppable_speed(start->free_distance, acceleration(wander), step));
    start->replan_distance = wander->reaction_distance;
    start->side = 1;
    wander->replay = (Replay){&spec->record, step, sizeof(Walker), advance};
    return replay_start(&wander->replay, wander, start);
}

Wander *wander_create(const Scene *scene, vec3s aim, Error *error) {
    const CameraSpec *camera = &scene->spec.camera;
    Wander *wander = calloc(1, sizeof *wander);
    if (!wander) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    wander->spec = camera->wander;
    wander->ground = ground_for(scene_up(scene));
    const vec3s eye = ground_from_world(&wander->ground, camera->position);
    wander->start = (Walker){{eye.x, eye.y}};
    if (!obstacles_create(&wander->obstacles, scene, error) ||
        !check_start(wander, camera, error) ||
        !(start_walking(wander, camera->position, aim) || FAIL_MEMORY(error))) {
        wander_destroy(wander);
        return NULL;
    }
    return wander;
}

void wander_destroy(Wander *wander) {
    if (wander) {
        obstacles_destroy(&wander->obstacles);
        replay_destroy(&wander->replay);
        free(wander);
    }
}

bool wander_move_camera(Wander *wander, double time, CameraPose *pose, Error *error) {
    ReplayInterval interval;
    if (!replay_at(&wander->replay, wander, time, &interval, error)) {
        return false;
    }
    const Walker *from = interval.before;
    const Walker *to = interval.after;
    const Ground *ground = &wander->ground;
    const double fraction = interval.fraction;
    const vec3s eye = ground_to_world(
        ground, from->position[0] + (to->position[0] - from->position[0]) * fraction,
        from->position[1] + (to->position[1] - from->position[1]) * fraction,
        glms_vec3_dot(pose->eye, ground->up));
    const double turned =
        from->heading + (to->heading - from->heading) * fraction - wander->start.heading;
    const mat4s rotation =
        rotation_about(glms_vec3_cross(ground->axes[0], ground->axes[1]), turned * 180 / M_PI);
    const vec3s to_target = glms_mat4_mulv3(rotation, glms_vec3_sub(pose->target, pose->eye), 0);
    *pose = camera_pose_transform(*pose, rotation);
    pose->eye = eye;
    pose->target = glms_vec3_add(eye, to_target);
    return true;
}
