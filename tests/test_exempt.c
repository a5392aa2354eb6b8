// Drawing triangles without shadow lookups, where they can make no difference, changes no pixel.
#include "frame/exempt.h"
#include "support/render.h"

// A ball of 16,000 triangles in the shadows of a thin ring and a bead, before a camera that moves.
static const char sequence[] =
    "{'image': {'size': [480, 360], 'antialias': 'none'}, 'ambient': 0.1,"
    " 'camera': {'position': {'keys': [[0, [0, 3, 12]], [1, [12, 3, 0]], [2, [0, -3, -12]],"
    "   [3, [-9, 9, 3]]]}, 'target': [0, 0, 0], 'fov': 22},"
    " 'lights': [{'type': 'directional', 'direction': [-1, -1, -2], 'shadow_size': 512}],"
    " 'objects': [{'name': 'ball', 'model': 'ball.obj'},"
    "  {'name': 'ring', 'shape': 'torus', 'segments': 128, 'scale': [2.6, 0.3, 2.6],"
    "   'rotation': [20, 0, 15]},"
    "  {'name': 'bead', 'shape': 'box', 'size': 0.02, 'position': [0.4, 0.7, 0.9]}]}";

// A torus, or with no radius a ball; unlike the built-in shapes, without UVs.
static void write_torus(const char *path, double radius, double tube, int around, int across) {
    Buffer obj = {0};
    for (int i = 0; i < around * (across + 1); i++) {
        const int column = i / (across + 1);
        const double turn = 2 * GLM_PI * column / around;
        const double angle = (radius > 0 ? 2 : 1) * GLM_PI * (i % (across + 1)) / across;
        const double out = radius + tube * sin(angle);
        buffer_printf(&obj, "v %.7f %.7f %.7f\n", out * cos(turn), tube * cos(angle),
                      out * sin(turn));
    }
    for (int i = 0; i < around * across; i++) {
        const int here = i / across * (across + 1) + i % across + 1;
        const int next = (i / across + 1) % around * (across + 1) + i % across + 1;
        buffer_printf(&obj, "f %d %d %d %d\n", here, next, next + 1, here + 1);
    }
    write_text(path, buffer_text(&obj));
    buffer_free(&obj);
}

static int write_models(void **state) {
    const int failed = scratch_enter(state);
    write_torus("ball.obj", 0, 1, 128, 64);
    write_torus("wire.obj", 1, 0.004, 96, 48);
    return failed;
}

static const Batch *ball_of(const Frame *frame) {
    for (size_t i = 0; i < frame->camera.batch_count; i++) {
        const Batch *batch = &frame->batches.items[frame->camera.first_batch + i];
        if (batch->draw == frame->layout.draws.items) {
            return batch;
        }
    }
    REQUIRE(false, "the ball is out of view");
    return NULL;
}

static bool suits(const char *overrides) {
    const Frame *frame = frame_at(open_scene(sequence, overrides), 0);
    return exempt_suits(frame, ball_of(frame));
}

TEST(only_shadows_that_last_are_judged) {
    assert_true(suits(""));
    assert_false(suits("camera.position=[0,3,12]"));
    assert_false(suits("objects.bead.position={'keys':[[0,[0,2,0]],[1,[1,2,0]]]}"));
    assert_false(suits("lights.0.direction={'keys':[[0,[0,-1,0]],[1,[1,-1,0]]]}"));
    assert_false(suits("lights.0.parent=camera"));
    assert_false(suits("image.antialias=msaa"));
    assert_false(suits("objects.bead.material={'alpha_mode':'mask'}"));
    assert_false(suits("lights.0.shadow_filter=soft"));
    assert_false(suits("lights.1={'type':'point','position':[0,3,3]}"));
    assert_true(suits("lights.1={'type':'point','position':[0,3,3],'shadows':false}"));
}

// Judges the ball against a map that holds one depth all over. Returns the share of its surface.
static double share_exempt(const char *overrides, float depth) {
    const Frame *frame = frame_at(open_scene(sequence, overrides), 0);
    const Batch *ball = ball_of(frame);
    const View *map = &frame->shadow_maps.items[0].pass.view;
    const size_t texels = (size_t)map->width * (size_t)map->height;
    const size_t count = mesh_triangle_count(ball->mesh);
    float *depths = test_malloc(texels * sizeof *depths);
    bool *exempt = memset(test_malloc(count), true, count);
    for (size_t i = 0; i < texels; i++) {
        depths[i] = depth;
    }
    exempt_narrow(frame, frame->lights.items, ball, depths, exempt);
    double surface = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t *at = ball->mesh->indices + 3 * i;
        const vec3s *points = ball->mesh->positions;
        const vec3s across = glms_vec3_cross(glms_vec3_sub(points[at[1]], points[at[0]]),
                                             glms_vec3_sub(points[at[2]], points[at[0]]));
        surface += exempt[i] ? glms_vec3_norm(across) / 2 : 0;
    }
    test_free(depths);
    test_free(exempt);
    return surface / (4 * GLM_PI * pow(ball->mesh->bounds.max.x, 2));
}

// A zone of a sphere has the share of its surface that it has of its height.
TEST(what_faces_away_or_lies_above_the_map_is_exempt) {
    const char *alone = "objects.ring.visible=false\nobjects.bead.visible=false\n"
                        "lights.0.direction=[0,0,-1]\n";
    const double away = 0.46;
    assert_near(share_exempt(alone, 1), away, 0.015);
    assert_near(share_exempt(alone, 0.75F), away + 0.23, 0.03);
    assert_near(share_exempt(alone, 0), 2 * away, 0.03);
    assert_near(share_exempt(text("%sobjects.ball.scale=[-1,1,1]", alone), 0), 2 * away, 0.03);
}

static size_t changed_pixels(Shoot *shoot, double time) {
    const Image *spared = draw_at(shoot, time);
    REQUIRE(exempt_suits(&shoot->frame, ball_of(&shoot->frame)),
            "the ball is not judged at time %g", time);
    for (size_t i = 0; i < shoot->frame.lights.count; i++) {
        shoot->frame.lights.items[i].lasts = false;
    }
    return count_different(spared, draw_built(shoot), 0);
}

TEST(no_pixel_changes) {
    const char *const cases[] = {
        "",
        "lights.0.shadow_filter=hard",
        "lights.0.shadow_bias=0\nlights.0.shadow_slope_bias=0",
        "lights.0.shadow_size=64",
        "lights.0.direction=[-1,-0.2,-1]",
        "lights.1={'type':'directional','direction':[1,-2,0],'shadow_size':256}",
        "objects.ball.scale=[-1.2,0.5,0.9]\nobjects.ball.rotation=[30,40,0]",
        "objects.ball.cast_shadows=false",
        "objects.ball.material={'shading':'pbr','roughness':0.3}",
        "display.flat=true",
        "image.antialias=fxaa",
        "image.antialias=ssaa\ncamera.fov=null\ncamera.ortho_height=5",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Shoot *shoot = open_scene(sequence, cases[i]);
        for (int time = 0; time < 4; time++) {
            const size_t changed = changed_pixels(shoot, time);
            REQUIRE(changed == 0, "%s: %zu pixels differ at time %d", cases[i], changed, time);
        }
    }
}

// The lookups are misled into finding everything in shadow, after the ball has been judged.
TEST(exempt_triangles_do_not_look) {
    Shoot *shoot = open_scene(sequence, "objects.ring.visible=false");
    const Image *usual = draw_at(shoot, 0);
    Light *sun = shoot->frame.lights.items;
    sun->space.origin = glms_vec3_sub(sun->space.origin, sun->direction);
    assert_memory_equal(image_pixel(draw_built(shoot), 240, 180), image_pixel(usual, 240, 180), 4);
    sun->lasts = false;
    assert_true(image_pixel(draw_built(shoot), 240, 180)[0] < image_pixel(usual, 240, 180)[0] / 2);
}

TEST(slivers_that_rounding_turns_over_keep_their_lookups) {
    Shoot *shoot = open_scene(sequence, "objects.ball.model=wire.obj\nobjects.ring.visible=false\n"
                                        "objects.ball.rotation=[35,65,0]\n"
                                        "objects.ball.material={'double_sided':false}");
    for (int i = 0; i < 30; i++) {
        assert_int_equal(changed_pixels(shoot, 0.002 * i), 0);
    }
}

TEST(a_caster_that_fades_in_is_noticed) {
    Shoot *shoot =
        open_scene(sequence, "objects.bead.material={'opacity':{'keys':[[0,0],[0.1,1]]}}");
    assert_int_equal(changed_pixels(shoot, 0), 0);
    assert_int_equal(changed_pixels(shoot, 0.1), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_shadows_that_last_are_judged),
        cmocka_unit_test(what_faces_away_or_lies_above_the_map_is_exempt),
        cmocka_unit_test(no_pixel_changes),
        cmocka_unit_test(exempt_triangles_do_not_look),
        cmocka_unit_test(slivers_that_rounding_turns_over_keep_their_lookups),
        cmocka_unit_test(a_caster_that_fades_in_is_noticed),
    };
    return cmocka_run_group_tests(tests, write_models, render_leave);
}
