// Compares bouncing balls with calculated paths, and checks that momentum and energy are conserved.
#include "base/math/random.h"
#include "frame/hash.h"
#include "simulation/replay.h"
#include "support/render.h"

static const char one_ball[] =
    "{'physics': {'min': -1, 'max': 1, 'gravity': 10},"
    " 'objects': [{'shape': 'sphere', 'radius': 0.2, 'position': [0, 0.45, 0], 'bounce': {}}]}";

static const char crowd[] =
    "{'physics': {'min': -1, 'max': 1, 'lid': false},"
    " 'objects': [{'shape': 'sphere', 'radius': 0.15, 'position': [0, 0.5, 0], 'bounce': [2, 0, 0],"
    "              'scatter': {'count': 10, 'area': 1.6, 'spacing': 0.4, 'scale': [0.6, 1.3]}}]}";

static vec3s ball_at(LoadedScene *loaded, size_t index, double time) {
    Error error;
    assert_ok(scene_state_fill(&loaded->frame.state, loaded->scene, time, &error), error);
    return glms_vec3(loaded->frame.state.poses.items[index].world.col[3]);
}

// The ball falls 1.25 units in 0.5 s, and lands at 5 units per second.
TEST(a_ball_falls_and_returns_on_a_parabola) {
    LoadedScene *loaded = open_scene(one_ball, NULL);
    assert_vec3_near(ball_at(loaded, 0, 0.3), 0, 0.45 - 5 * 0.09, 0, 1e-6);
    assert_near(ball_at(loaded, 0, 0.7).y, 0.45 - 5 * 0.09, 1e-6);
    assert_near(ball_at(loaded, 0, 1000).y, 0.45, 1e-6);
    assert_near(ball_at(loaded, 0, 0.125).y, 0.45 - 5 * (49 + 64) / 7200.0, 1e-6); // steps 7 and 8
    loaded = open_scene(one_ball, "physics.restitution=0.5");
    assert_near(ball_at(loaded, 0, 0.75).y, -0.8 + 1.25 / 4, 1e-6);
    loaded = open_scene(one_ball, "up=[0,0,1]\nobjects.0.position=[0,0,0.45]");
    assert_vec3_near(ball_at(loaded, 0, 0.7), 0, 0, 0, 1e-6);
}

TEST(the_walls_extend_above_a_box_with_no_lid) {
    const char *thrown = "objects.0.bounce.velocity=[1,10,0]";
    LoadedScene *loaded = open_scene(one_ball, text("%s\nphysics.lid=false", thrown));
    assert_vec3_near(ball_at(loaded, 0, 1), 0.6, 5.45, 0, 1e-5);
    assert_vec3_near(ball_at(loaded, 0, 2), -0.4, 0.45, 0, 1e-5);
    loaded = open_scene(one_ball, text("%s\nphysics.gravity=0", thrown));
    assert_near(ball_at(loaded, 0, 0.1).y, 0.8 - 0.65, 1e-5);
}

// Masses of 1 and 8 collide at about 0.5 s, and leave at -7/9 and 2/9 of the first ball's speed.
TEST(mass_is_proportional_to_volume_at_any_speed) {
    const char *pair =
        "{'physics': {'min': -1e4, 'max': 1e4, 'gravity': 0}, 'objects': ["
        " {'shape': 'sphere', 'radius': 0.1, 'position': [%g, 0, 0], 'bounce': [%g, 0, 0]},"
        " {'shape': 'sphere', 'radius': 0.1, 'scale': 2, 'bounce': {}}]}";
    const double speeds[] = {0.09, 9, 900};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        const double speed = speeds[i];
        LoadedScene *loaded = open_scene(text(pair, -0.3 - speed * 0.505, speed), NULL);
        assert_near(ball_at(loaded, 0, 1).x, -0.3 - speed * 0.495 * 7 / 9, speed * 1e-5);
        assert_near(ball_at(loaded, 1, 1).x, speed * 0.495 * 2 / 9, speed * 1e-5);
    }
}

TEST(balls_appear_and_vanish_on_time) {
    LoadedScene *loaded = open_scene(one_ball, "objects.0.bounce={\"from\": 0.1, \"until\": 0.7}");
    assert_int_equal(frame_at(loaded, 0.09)->state.draws.count, 0);
    assert_int_equal(frame_at(loaded, 0.1)->state.draws.count, 1);
    assert_near(ball_at(loaded, 0, 0.4).y, 0.45 - 5 * 0.09, 1e-6);
    assert_int_equal(frame_at(loaded, 0.69)->state.draws.count, 1);
    assert_int_equal(frame_at(loaded, 0.7)->state.draws.count, 0);
    // Nothing bounces off a ball that has gone, or has yet to come.
    const char *below = "objects.1={\"shape\": \"sphere\", \"radius\": 0.2, \"position\": [0, "
                        "-0.8, 0], \"bounce\": {%s}}";
    assert_near(ball_at(open_scene(one_ball, text(below, "\"until\": 0.2")), 0, 0.5).y, -0.8, 1e-5);
    assert_near(ball_at(open_scene(one_ball, text(below, "\"from\": 2")), 0, 0.5).y, -0.8, 1e-5);
    assert_true(ball_at(open_scene(one_ball, text(below, "")), 0, 0.5).y > -0.4);
}

static void assert_apart_and_inside(LoadedScene *loaded, double time, double tolerance) {
    const Ball *balls = loaded->scene->balls.items;
    for (size_t i = 0; i < loaded->scene->balls.count; i++) {
        const vec3s center = ball_at(loaded, i, time);
        assert_true(fmaxf(fmaxf(fabsf(center.x), fabsf(center.z)), -center.y) <=
                    1.000001 - balls[i].radius);
        for (size_t j = 0; j < i; j++) {
            const vec3s other = glms_vec3(loaded->frame.state.poses.items[j].world.col[3]);
            const double gap =
                glms_vec3_distance(center, other) - balls[i].radius - balls[j].radius;
            REQUIRE(gap > -tolerance, "balls %zu and %zu overlap by %g at %g s", i, j, -gap, time);
        }
    }
}

// Returns the total energy, measured from the positions at three consecutive steps. It uses the
// first three steps, from `step` on, during which every ball is in free flight.
static double energy_after(LoadedScene *loaded, int step) {
    for (const int last = step + 600; step < last; step++) {
        double energy = 0;
        bool free_flight = true;
        for (size_t i = 0; i < loaded->scene->balls.count; i++) {
            const vec3s before = ball_at(loaded, i, step / 60.0);
            const vec3s now = ball_at(loaded, i, (step + 1) / 60.0);
            const vec3s after = ball_at(loaded, i, (step + 2) / 60.0);
            const vec3s bend = glms_vec3_sub(glms_vec3_center(before, after), now);
            free_flight &= glms_vec3_distance(bend, VEC3(0, -4.9F / 3600, 0)) < 1e-5;
            energy += pow(loaded->scene->balls.items[i].radius, 3) *
                      (pow(glms_vec3_distance(before, after) * 30, 2) / 2 + 9.8 * (now.y + 1));
        }
        if (free_flight) {
            return energy;
        }
    }
    return NAN;
}

TEST(many_balls_conserve_energy_and_do_not_overlap) {
    LoadedScene *loaded = open_scene(crowd, NULL);
    double energy = 0;
    for (size_t i = 0; i < 10; i++) {
        energy += pow(loaded->scene->balls.items[i].radius, 3) * (2 + 9.8 * 1.5);
    }
    assert_near(energy_after(loaded, 60000) / energy, 1, 1e-4);
    for (int step = 0; step < 1200; step++) {
        assert_apart_and_inside(loaded, step / 60.0, 1e-4);
    }
}

TEST(balls_at_rest_keep_still) {
    LoadedScene *loaded = open_scene(one_ball, "physics.restitution=0.7");
    for (int step = 0; step < 30; step++) {
        assert_near(ball_at(loaded, 0, 5 + step / 60.0).y, -0.8, 1e-7);
    }
    assert_near(ball_at(open_scene(one_ball, "objects.0.position=[0,-0.8,0]"), 0, 3.21).y, -0.8,
                1e-7);
    // There are more balls than fit on the floor, so they pile up.
    loaded = open_scene(crowd,
                        "physics.restitution=0.5\nobjects.0.radius=0.25\n"
                        "objects.0.scatter={\"count\": 40, \"area\": 1.4, \"scale\": [0.8, 1.1]}");
    assert_apart_and_inside(loaded, 30, 2e-3);
    for (size_t i = 0; i < 40; i++) {
        double travel = 0;
        for (int step = 1800; step < 1815; step++) {
            travel +=
                fabsf(ball_at(loaded, i, step / 60.0).y - ball_at(loaded, i, (step + 1) / 60.0).y);
        }
        assert_near(travel, 0, 0);
    }
    // A ball that has gone to sleep on top of another ball falls when the lower ball vanishes.
    loaded = open_scene(one_ball,
                        "physics.restitution=0.5\nobjects.1={\"shape\": \"sphere\", \"radius\": "
                        "0.2, \"position\": [0, -0.8, 0], \"bounce\": {\"until\": 9}}");
    assert_near(ball_at(loaded, 0, 9).y, -0.4, 1e-5);
    assert_near(ball_at(loaded, 0, 9.2).y, -0.6, 1e-4);
}

TEST(a_frame_is_the_same_alone_in_order_and_shuffled) {
    enum { COUNT = 12 };
    Hash alone[COUNT];
    for (int i = 0; i < COUNT; i++) {
        alone[i] = frame_hash(frame_at(open_scene(crowd, NULL), i * 13.37));
        assert_true(i == 0 || alone[i] != alone[i - 1]);
    }
    LoadedScene *loaded = open_scene(crowd, NULL);
    for (uint64_t i = 0; i < 5 * (uint64_t)COUNT; i++) {
        const uint64_t frame = i < COUNT ? i : random_bits(1, i) % COUNT;
        assert_int_equal(frame_hash(frame_at(loaded, (double)frame * 13.37)), alone[frame]);
    }
}

static void count_step(void *context, void *state, size_t step) {
    ++*(size_t *)context;
    assert_int_equal((*(size_t *)state)++, step);
}

TEST(replay_computes_each_step_once_and_seeks_from_checkpoints) {
    size_t taken = 0;
    Replay replay = {NULL, 1, sizeof(size_t), count_step};
    assert_true(replay_start(&replay, &taken, &(size_t){0}));
    ReplayInterval interval;
    Error error;
    for (size_t step = 0; step <= 100000; step += 5) {
        assert_ok(replay_at(&replay, &taken, (double)step, &interval, &error), error);
    }
    assert_int_equal(taken, 100001);
    for (size_t i = 0; i < 100; i++) {
        const size_t step = random_bits(2, i) % 100000;
        taken = 0;
        assert_ok(replay_at(&replay, &taken, (double)step + 0.25, &interval, &error), error);
        assert_int_equal(*(const size_t *)interval.before, step);
        assert_int_equal(*(const size_t *)interval.after, step + 1);
        assert_near(interval.fraction, 0.25, 0);
        assert_true(taken <= 512);
    }
    replay_destroy(&replay);
}

TEST(bad_physics_is_refused) {
    assert_refused(one_ball, "physics=null", "needs a box");
    assert_refused(one_ball, "physics.max=[1,-1,1]", "above that of \"min\"");
    assert_refused(one_ball, "objects.0.position=[0.9,0,0]", "not wholly inside");
    assert_refused(one_ball, "objects.0.orbit=10", "nothing else can");
    assert_refused(one_ball, "objects.0.bounce={\"from\": 2, \"until\": 1}", "must not be before");
    assert_refused(one_ball, "objects.0.children=[{\"shape\": \"sphere\", \"bounce\": {}}]",
                   "a child cannot");
    assert_refused(one_ball, "objects.0.repeat.count=1001", "at most 1000 balls");
    LoadedScene *loaded = open_scene(one_ball, "animation.duration=1e9");
    Error error;
    assert_false(frame_build(&loaded->frame, &loaded->camera, moment_at(17000), &error));
    assert_contains(error.message, "physics.step: 17000 s is beyond the limit of 1000000 steps");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ball_falls_and_returns_on_a_parabola),
        cmocka_unit_test(the_walls_extend_above_a_box_with_no_lid),
        cmocka_unit_test(mass_is_proportional_to_volume_at_any_speed),
        cmocka_unit_test(balls_appear_and_vanish_on_time),
        cmocka_unit_test(many_balls_conserve_energy_and_do_not_overlap),
        cmocka_unit_test(balls_at_rest_keep_still),
        cmocka_unit_test(a_frame_is_the_same_alone_in_order_and_shuffled),
        cmocka_unit_test(replay_computes_each_step_once_and_seeks_from_checkpoints),
        cmocka_unit_test(bad_physics_is_refused),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
