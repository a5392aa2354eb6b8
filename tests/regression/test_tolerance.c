// The experiment that justifies the default tolerances: small real changes must fail, and the same
// scenes drawn by other driver code paths must pass. It prints the figures that
// docs/contributing.md summarises.
#include "regression/compare/compare.h"
#include "support/render.h"
#include "support/run.h"

typedef struct {
    const char *description, *scene, *change;
} Regression;

static const Regression regressions[] = {
    {"a shadow gone", "lights", "objects.can.cast_shadows=false"},
    {"a pebble's shadow gone", "lights", "objects.pebble.cast_shadows=false"},
    {"a wire's shadow gone", "lights", "objects.wire.cast_shadows=false"},
    {"one light's shadows gone", "lights", "lights.bulb.shadows=false"},
    {"self-shadowing gone", "lights", "objects.ring.receive_shadows=false"},
    {"shadows moved by 2 degrees", "lights", "lights.sun.direction=[-1,-1.2,0.555]"},
    {"the sun 5% dimmer", "surfaces", "lights.sun.intensity=0.95"},
    {"one of three lights 5% dimmer", "lights", "lights.sun.intensity=0.475"},
    {"a spot 5% dimmer", "lights", "lights.spot.intensity=13.3"},
    {"a bulb 5% dimmer", "lights", "lights.bulb.intensity=1.14"},
    {"a cone 1 degree narrower", "lights", "lights.spot.outer=19"},
    {"a light slightly warmer", "surfaces", "lights.sun.color=[1,0.98,0.94]"},
    {"ambient light 10% brighter", "surfaces", "ambient=0.132"},
    {"a pebble missing", "lights", "objects.pebble.visible=false"},
    {"a wire missing", "lights", "objects.wire.visible=false"},
    {"an object moved by a pixel", "lights", "objects.box.position.0=-1.76"},
    {"a coarser sphere", "lights", "objects.ball.segments=12"},
    {"the view 1% wider", "model", "camera.fov=35.35"},
    {"a texture flipped", "surfaces", "objects.chart.material.texture.scale=[-1,1]"},
    {"a texture shifted", "surfaces", "objects.chart.material.texture.offset=[0.03,0]"},
    {"a normal map off", "surfaces", "materials.bricks.normal_map=null"},
    {"a normal map inverted", "surfaces", "materials.bricks.normal_strength=-1"},
    {"a cut-out filled", "surfaces", "objects.screen.material.alpha_mode=opaque"},
    {"glass 5% denser", "surfaces", "materials.glass.opacity=0.45"},
    {"Phong for Blinn-Phong", "surfaces", "objects.blinn.material.shading=phong"},
    {"highlights tighter", "lights", "materials.paint.shininess=90"},
    {"gamma 2.2 for sRGB", "lights", "image.gamma=2.2"},
    {"exposure 3% up", "model", "image.exposure=1.03"},
    {"another tone map", "model", "image.tonemap=neutral"},
    {"anti-aliasing off", "lights", "image.antialias=none"},
    {"the background 3 levels off", "lights", "image.background=#23272f"},
};

static const Image *render_case(const char *scene, const char *change) {
    Strings overrides = {0};
    assert_true(strings_add(&overrides, "image.size=[240,160]") &&
                strings_add(&overrides, "%s", change));
    const SceneRequest request = {project_path(text("scenes/features/%s.json", scene)), &overrides};
    LoadedScene loaded;
    Error error;
    assert_ok(loaded_scene_open(&loaded, &request, &error), error);
    const Image *image = draw_at(&loaded, 0);
    loaded_scene_close(&loaded);
    strings_free(&overrides);
    return image;
}

static Comparison compare(const Image *a, const Image *b, Preset preset) {
    const Tolerance tolerance = tolerance_preset(preset);
    Comparison comparison;
    Error error;
    assert_ok(compare_images(a, b, &tolerance, &comparison, &error), error);
    return comparison;
}

TEST(every_seeded_regression_fails) {
    int missed = 0;
    size_t caught_across_drivers = 0;
    for (const Regression *item = regressions; item < regressions + COUNT_OF(regressions); item++) {
        const Image *before = render_case(item->scene, "version=1");
        const Image *after = render_case(item->scene, item->change);
        const Comparison result = compare(before, after, PRESET_DEFAULT);
        const bool loose = compare(before, after, PRESET_CROSS_DRIVER).broken != 0;
        print_message("%-32s share %7.3f%%  window %4.1f  shift %5.2f  max %3d  %s%s\n",
                      item->description,
                      100.0 * (double)result.differing_pixels / (double)result.compared_pixels,
                      result.window_pixels, result.mean_shift, result.max_delta,
                      result.broken ? "caught" : "MISSED", loose ? "" : ", not across drivers");
        missed += !result.broken;
        caught_across_drivers += loose;
    }
    print_message("%zu of %zu fail across drivers\n", caught_across_drivers, COUNT_OF(regressions));
    assert_int_equal(missed, 0);
    assert_in_range(caught_across_drivers, 12, COUNT_OF(regressions));
}

static void assert_unchanged(const char *environment, const char *options) {
    const Run result =
        run("cd '%s' && %s gnomon test scenes/features golden/features --device software --json %s",
            project_path(""), environment, options);
    json_object *results = json_at(parse_json(result.out), "/results");
    double share = 0;
    double window = 0;
    double shift = 0;
    for (size_t i = 0; i < json_count(results); i++) {
        json_object *item = json_object_array_get_idx(results, i);
        share = fmax(share, number_at(item, "/comparison/differing_pixels") /
                                number_at(item, "/comparison/compared_pixels"));
        window = fmax(window, number_at(item, "/comparison/window_pixels"));
        shift = fmax(shift, number_at(item, "/comparison/mean_shift"));
        if (strcmp(string_at(item, "/outcome"), "passed") != 0) {
            print_error("%s: %s\n", string_at(item, "/name"), string_at(item, "/message"));
        }
    }
    print_message("%-32s share %7.3f%%  window %4.1f  shift %5.2f  at worst\n", environment,
                  share * 100, window, shift);
    assert_int_equal(result.status, 0);
}

TEST(other_thread_counts_and_code_paths_pass) {
    assert_unchanged("LP_NUM_THREADS=0", "");
    assert_unchanged("LP_NUM_THREADS=5", "");
    // Each code path has to recompile every shader, so this run covers only half of the scenes.
    assert_unchanged("LP_NATIVE_VECTOR_WIDTH=128", "--filter '[mps]*'");
    // The highlights on the pbr scene's normal map exceed the default limits; see
    // docs/contributing.md.
    assert_unchanged("GALLIUM_OVERRIDE_CPU_CAPS=sse2", "--filter '[!p]*'");
    assert_unchanged("GALLIUM_OVERRIDE_CPU_CAPS=sse2", "--filter pbr --preset cross-driver");
}

TEST(softpipe_passes_the_cross_driver_preset) {
    // The effects scene is excluded, because its wireframe has lines that only multisampling shows.
    assert_unchanged("GALLIUM_DRIVER=softpipe", "--filter '[!e]*' --preset cross-driver");
    // softpipe differs because it cannot multisample, so supersampled cases pass the default
    // limits.
    assert_unchanged("GALLIUM_DRIVER=softpipe", "--filter '*.ssaa'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_seeded_regression_fails),
        cmocka_unit_test(other_thread_counts_and_code_paths_pass),
        cmocka_unit_test(softpipe_passes_the_cross_driver_preset),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
