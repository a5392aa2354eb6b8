// A picture gets a reason for being empty exactly when the model covers no pixel.
#include "base/math/random.h"
#include "frame/empty.h"
#include "support/render.h"

#define SCENE                                                                                      \
    "{'image': {'size': [15, 16], 'background': 0}, 'camera': {'position': [0, 0, 4], 'target': "  \
    "[0, 0, 0]}, 'objects': [{'model': 'm.obj', 'material': {'shading': 'unlit', 'color': 1}}]}"
#define SINGLE_SIDED "objects.0.material.double_sided=false\n"

// Checks the reason against the rendered picture, and returns it.
static const char *checked_reason(const char *overrides) {
    write_text("m.obj", "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n");
    LoadedScene *loaded = open_scene(SCENE, overrides);
    const Image *image = draw_at(loaded, 0);
    bool covered = false;
    for (int i = 0; i < image->width * image->height; i++) {
        covered |= image->pixels[(size_t)i * 4] > 0;
    }
    const char *reason = frame_empty_reason(&loaded->frame);
    REQUIRE(covered == !reason, "%s: %s", overrides, reason ? reason : "no reason");
    return reason ? reason : "seen";
}

TEST(each_cause_is_named) {
    static const char *const cases[][2] = {
        {"objects.0.scale=0.001", "smaller or thinner than a pixel"},
        {"objects.0.rotation=[0, 90, 0]", "edge-on"},
        {"objects.0.rotation=[0, 90, 0]\nimage.antialias=none", "edge-on"},
        {"objects.0.rotation=[0, 90, 0]\ndisplay.mode=wireframe", "seen"},
        {"objects.0.position=[0, 0, 9]", "prints where they are"},
        {"objects.0.position=[2.3, -2.3, 0]", "prints where they are"},
        {"objects.0.position=[9, 0, 0]\nfloor={}", "prints where they are"},
        {"camera.far=3", "clipped"},
        {"camera.near=5", "clipped"},
        {"objects.0.material.opacity=0", "transparent"},
        {"objects.0.material.opacity=0.1", "seen"},
        {"objects.0.material.opacity=0.1\nobjects.0.material.alpha_mode=mask", "transparent"},
        {SINGLE_SIDED "objects.0.rotation=[0, 180, 0]", "back faces"},
        {SINGLE_SIDED "objects.0.scale=[1, 1, -1]", "back faces"},
        {SINGLE_SIDED "objects.0.scale=[-1, 1, 1]", "seen"},
        {"objects.0.scale=1000\nobjects.0.rotation=[-80, 0, 0]", "seen"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(checked_reason(cases[i][0]), cases[i][1]);
    }
}

TEST(a_speck_is_reported_only_if_it_misses_every_sample) {
    static const char *const modes[] = {"none", "msaa", "ssaa"};
    int seen = 0;
    for (uint64_t i = 0; i < 60; i++) {
        const char *reason = checked_reason(
            text("image.antialias=%s\nobjects.0.scale=0.05\nobjects.0.position=[%g, %g, 0]\n%s",
                 modes[i % 3], random_unit(i, 0), random_unit(i, 1),
                 i % 2 ? "camera.ortho_height=3" : "camera.fov=45"));
        seen += strcmp(reason, "seen") == 0;
    }
    assert_in_range(seen, 10, 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_cause_is_named),
        cmocka_unit_test(a_speck_is_reported_only_if_it_misses_every_sample),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
