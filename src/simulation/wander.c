#include "simulation/wander.h"

#include "base/math/random.h"
#include "simulation/obstacles.h"
#include "simulation/replay.h"

// Seconds to reach full speed, or to stop; and the same for turning.
#define SPEED_RAMP 0.8
#define TURN_RAMP 0.5

enum { TURNS_TRIED = 12 };

// The shares of its speed at which it may take a turn; slower is tighter.
static const double PACES[] = {1, 0.65, 0.35, 0};

// Angles are in radians, from the ground's first axis towards its second.
typedef struct {
    double at[2], heading;
    double speed, turn_rate;
    double turn_left, side, pace; // of the turn in hand, or the last; `side` is 1 or -1
    double run;                   // how far it can walk straight on, once that turn is over
    double trigger;               // the run at which it looks for another turn
    uint64_t searches;
} Walker;

struct Wander {
    const WanderSpec *spec;
    Ground ground;
    Obstacles obstacles;
    Replay replay;
    Walker start;
    double turn_speed; // radians a second
    double notice;     // the distance at which it sees that it must turn
    double horizon;    // beyond this distance, more open space is no better
};

static double towards(double value, double goal, double most) {
    return value + fmin(fmax(goal - value, -most), most);
}

static double acceleration(const Wander *wander) {
    return wander->spec->speed / SPEED_RAMP;
}

// The highest rate for this step from which steady braking stops within `distance`.
static double stoppable(double distance, double braking, double step) {
    const double half = braking * step / 2;
    return fmin(sqrt(half * half + 2 * braking * distance) - half, distance / step);
}

// Returns the distance covered.
static double stride(const Wander *wander, Walker *walker) {
    const double distance = walker->speed * wander->replay.step;
    walker->at[0] += cos(walker->heading) * distance;
    walker->at[1] += sin(walker->heading) * distance;
    return distance;
}

static double step_turning(const Wander *wander, Walker *walker) {
    const double step = wander->replay.step;
    const double braking = wander->turn_speed / TURN_RAMP;
    walker->turn_rate = fmin(towards(walker->turn_rate, wander->turn_speed, braking * step),
                             stoppable(walker->turn_left, braking, step));
    walker->heading += walker->side * walker->turn_rate * step;
    walker->turn_left -= walker->turn_rate * step;
    if (walker->turn_left < 1e-9) {
        walker->turn_left = walker->turn_rate = 0;
    }
    walker->speed =
        towards(walker->speed, walker->pace * wander->spec->speed, acceleration(wander) * step);
    return stride(wander, walker);
}

static void step_straight(const Wander *wander, Walker *walker) {
    const double step = wander->replay.step;
    walker->speed = fmin(towards(walker->speed, wander->spec->speed, acceleration(wander) * step),
                         stoppable(walker->run, acceleration(wander), step));
    walker->run -= stride(wander, walker);
    walker->run = walker->run < wander->obstacles.cell * 1e-6 ? 0 : walker->run;
}

// Walks a turn in advance, exactly as it would be taken. Returns how open the way beyond it is, or
// -1 if the turn meets something or leaves no room to stop. Sets the run after it.
static double rehearse(const Wander *wander, Walker *plan) {
    const Obstacles *obstacles = &wander->obstacles;
    Walker walker = *plan;
    while (walker.turn_left > 0) {
        const double from[] = {walker.at[0], walker.at[1]};
        const double distance = step_turning(wander, &walker);
        if (obstacles_free_run(obstacles, from, walker.heading, distance) < distance) {
            return -1;
        }
    }
    plan->run = obstacles_free_run(obstacles, walker.at, walker.heading, INFINITY);
    if (walker.speed > stoppable(plan->run, acceleration(wander), wander->replay.step)) {
        return -1;
    }
    // A view that is open to both sides beats a gap that it would only just fit.
    const double ahead = fmin(plan->run, wander->horizon);
    return (2 * ahead + obstacles_free_run(obstacles, walker.at, walker.heading - 0.2, ahead) +
            obstacles_free_run(obstacles, walker.at, walker.heading + 0.2, ahead)) /
           4;
}

// Tries seeded turns to both sides, and starts the best if it leads somewhere.
static void seek_turn(const Wander *wander, Walker *walker) {
    const WanderSpec *spec = wander->spec;
    const uint64_t seed = random_bits((uint64_t)spec->seed, walker->searches++);
    const bool halted = walker->run == 0;
    Walker best = *walker;
    double best_score = -1;
    for (uint64_t i = 0; i < TURNS_TRIED * COUNT_OF(PACES); i++) {
        const uint64_t turn = i / COUNT_OF(PACES);
        Walker plan = *walker;
        plan.turn_left = random_between(seed, 2 * turn, spec->turn.x, spec->turn.y) * M_PI / 180;
        plan.side = turn % 2 ? 1 : -1;
        plan.pace = PACES[i % COUNT_OF(PACES)];
        plan.speed = halted ? 0 : plan.speed;
        const double openness = rehearse(wander, &plan);
        const bool leads_on = plan.run > fmax(walker->run, wander->notice / 4);
        // Cornered, it keeps turning one way, or it could dither for ever.
        if (openness < 0 || !(leads_on || (halted && plan.side == walker->side))) {
            continue;
        }
        const double score =
            openness * (0.15 + plan.pace) * random_between(seed, 2 * turn + 1, 0.6, 1);
        if (score > best_score) {
            best_score = score;
            best = plan;
        }
    }
    *walker = best;
    // With a turn or without, it walks some of the way before it looks again.
    walker->trigger = fmin(wander->notice, walker->run * 0.7);
}

static void advance(void *context, void *state, size_t step) {
    (void)step;
    const Wander *wander = context;
    Walker *walker = state;
    if (walker->turn_left == 0 && walker->run <= walker->trigger) {
        seek_turn(wander, walker);
    }
    if (walker->turn_left > 0) {
        step_turning(wander, walker);
    } else {
        step_straight(wander, walker);
    }
}

static bool check_start(const Wander *wander, const CameraSpec *camera, Error *error) {
    const double *at = wander->start.at;
    const Obstacles *obstacles = &wander->obstacles;
    if (obstacles_allow(obstacles, at)) {
        return true;
    }
    const bool inside = at[0] >= obstacles->low[0] && at[0] <= obstacles->high[0] &&
                        at[1] >= obstacles->low[1] && at[1] <= obstacles->high[1];
    error_set(error, STATUS_INPUT, "the walk would start %s",
              inside ? "within \"clearance\" of an obstacle" : "outside its \"min\" and \"max\"");
    double found[2];
    if (obstacles_nearest_allowed(obstacles, at, found)) {
        const vec3s place = ground_to_world(&wander->ground, found[0], found[1],
                                            glms_vec3_dot(camera->position, wander->ground.up));
        error_append(error, "; the nearest free place is [%g, %g, %g]", (double)place.x,
                     (double)place.y, (double)place.z);
    } else {
        error_append(error, "; no place is free, so give some objects \"obstacle\": false");
    }
    record_blame(&camera->record, "position", error);
    return false;
}

// It sets off at full speed if there is room to.
static bool set_off(Wander *wander, vec3s eye, vec3s aim) {
    const WanderSpec *spec = wander->spec;
    const vec3s ahead = ground_from_world(&wander->ground, glms_vec3_sub(aim, eye));
    const double step = GIVEN(spec, step) ? spec->step : DEFAULT_STEP;
    wander->turn_speed = spec->turn_speed * M_PI / 180;
    wander->notice = spec->speed * (1.25 / wander->turn_speed + TURN_RAMP);
    wander->horizon = fmax(glms_vec2_distance(spec->min, spec->max) / 3, 2 * wander->notice);
    Walker *start = &wander->start;
    start->heading = atan2((double)ahead.y, (double)ahead.x);
    start->run = obstacles_free_run(&wander->obstacles, start->at, start->heading, INFINITY);
    start->speed = fmin(spec->speed, stoppable(start->run, acceleration(wander), step));
    start->trigger = wander->notice;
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
        !(set_off(wander, camera->position, aim) || FAIL_MEMORY(error))) {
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

bool wander_carry(Wander *wander, double time, CameraPose *pose, Error *error) {
    Interval interval;
    if (!replay_at(&wander->replay, wander, time, &interval, error)) {
        return false;
    }
    const Walker *from = interval.before;
    const Walker *to = interval.after;
    const Ground *ground = &wander->ground;
    const double share = interval.share;
    const vec3s eye = ground_to_world(ground, from->at[0] + (to->at[0] - from->at[0]) * share,
                                      from->at[1] + (to->at[1] - from->at[1]) * share,
                                      glms_vec3_dot(pose->eye, ground->up));
    const double turned =
        from->heading + (to->heading - from->heading) * share - wander->start.heading;
    const mat4s turn =
        rotation_about(glms_vec3_cross(ground->axes[0], ground->axes[1]), turned * 180 / M_PI);
    const vec3s to_target = glms_mat4_mulv3(turn, glms_vec3_sub(pose->target, pose->eye), 0);
    *pose = camera_pose_transform(*pose, turn);
    pose->eye = eye;
    pose->target = glms_vec3_add(eye, to_target);
    return true;
}
