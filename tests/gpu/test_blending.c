// Tests that blended surfaces come out in the right order at every pixel.
#include "base/math/random.h"
#include "support/floor.h"

// A plane that fills the picture. Its height over the point (x, z) is `height + slope * x`.
typedef struct {
    double height, slope, opacity, color[3];
} Sheet;

static const char *sheets_override(const Sheet *sheets, int count) {
    static Buffer list;
    list.size = 0;
    buffer_append_text(&list, "objects=[{'shape': 'plane', 'size': 5, 'position': [0, -9, 0], "
                              "'material': {'shading': 'unlit', 'color': 0.25}}");
    for (const Sheet *sheet = sheets; sheet < sheets + count; sheet++) {
        buffer_printf(&list,
                      ", {'shape': 'plane', 'size': 8, 'position': [0, %f, 0], 'rotation': [0, 0, "
                      "%f], 'material': {'shading': 'unlit', 'alpha_mode': 'blend', 'opacity': %f, "
                      "'color': [%f, %f, %f]}}",
                      sheet->height, atan(sheet->slope) * 180 / M_PI, sheet->opacity,
                      sheet->color[0], sheet->color[1], sheet->color[2]);
    }
    buffer_append_text(&list, "]");
    return buffer_text(&list);
}

// Each sheet's colour counts by its opacity, and by what the sheets above it let through.
static double composite(const Sheet *sheets, int count, double x, int channel) {
    double sum = 0;
    for (int i = 0; i <= count; i++) {
        const double height = i < count ? sheets[i].height + sheets[i].slope * x : -9;
        double share = i < count ? sheets[i].opacity * sheets[i].color[channel] : 0.25;
        for (int j = 0; j < count; j++) {
            const bool above = j != i && sheets[j].height + sheets[j].slope * x > height;
            share *= above ? 1 - sheets[j].opacity : 1;
        }
        sum += share;
    }
    return sum;
}

// Compares the columns in which no two sheets cross, and returns their number.
static int assert_composited(const Sheet *sheets, int count, const char *antialias) {
    const Image *image = render(FLOOR_SCENE, text("image.size=[410, 4]\ncamera.ortho_height=0.04\n"
                                                  "image.antialias=%s\n%s",
                                                  antialias, sheets_override(sheets, count)));
    int compared = 0;
    for (int column = 0; column < 410; column++) {
        const double x = (column - 204.5) / 100;
        if (composite(sheets, count, x - 0.006, 0) == composite(sheets, count, x + 0.006, 0)) {
            assert_linear(image, column, 2, composite(sheets, count, x, 0),
                          composite(sheets, count, x, 1), composite(sheets, count, x, 2));
            compared++;
        }
    }
    return compared;
}

TEST(surfaces_that_cross_are_ordered_on_each_side) {
    const Sheet sheets[] = {{0, 0.3, 0.5, {1, 0, 0}}, {0.1, -0.3, 0.6, {0.1, 0.2, 1}}};
    assert_true(assert_composited(sheets, 2, "none") > 400);
    assert_true(assert_composited(sheets, 2, "msaa") > 400);
    assert_true(assert_composited(sheets, 2, "ssaa") > 400);
}

TEST(random_stacks_are_ordered_at_every_pixel) {
    for (uint32_t seed = 0; seed < 6; seed++) {
        uint64_t draws = 0;
        Sheet sheets[14];
        const int count = 4 + 2 * (int)seed;
        for (int i = 0; i < count; i++) {
            sheets[i].height = random_unit(seed, draws++);
            sheets[i].slope = random_unit(seed, draws++) - 0.5;
            sheets[i].opacity = i == 3 ? 1 : 0.1 + 0.4 * random_unit(seed, draws++);
            for (int channel = 0; channel < 3; channel++) {
                sheets[i].color[channel] = random_unit(seed, draws++);
            }
        }
        assert_true(assert_composited(sheets, count, seed % 2 ? "msaa" : "none") > 300);
    }
}

TEST(a_solid_model_that_is_marked_as_blended_looks_opaque) {
    // The small green square is above the red slope, but its centre is below that of the slope.
    const char *solid =
        "objects=[{'shape': 'plane', 'size': 5, 'rotation': [0, 0, 30], 'material': 'm'},"
        " {'shape': 'plane', 'position': [-1.2, -0.6, 0], 'rotation': [0, 0, 30], 'material':"
        " {'extends': 'm', 'color': [0, 1, 0]}}, {'shape': 'torus', 'material': {'extends': 'm',"
        " 'shading': 'blinn-phong'}, 'rotation': [70, 0, 0]}]\n" OVERHEAD
        "materials.m={'shading': 'unlit', 'color': [1, 0, 0], 'alpha_mode': '%s'}";
    const Image *blended = render(FLOOR_SCENE, text(solid, "blend"));
    assert_linear(blended, 7, 20, 0, 1, 0);
    assert_int_equal(count_different(blended, render(FLOOR_SCENE, text(solid, "opaque")), 1), 0);
}

TEST(tiles_order_surfaces_as_the_whole_picture_does) {
    const Sheet sheets[] = {
        {0, 0.3, 0.5, {1, 0, 0}}, {0.1, -0.3, 0.6, {0, 0, 1}}, {0.3, 0, 0.3, {0, 1, 0}}};
    const char *scene = text("image.size=[200, 150]\n%s", sheets_override(sheets, 3));
    const Image *whole = render(FLOOR_SCENE, scene);
    setenv("GNOMON_TILE", "64", 1);
    const Image *tiled = render(FLOOR_SCENE, scene);
    unsetenv("GNOMON_TILE");
    assert_int_equal(count_different(whole, tiled, 0), 0);
}

static PFNGLBLITFRAMEBUFFERPROC real_blit;
static int depth_copies;

static void counting_blit(GLint x0, GLint y0, GLint x1, GLint y1, GLint to_x0, GLint to_y0,
                          GLint to_x1, GLint to_y1, GLbitfield mask, GLenum filter) {
    depth_copies += mask == GL_DEPTH_BUFFER_BIT;
    real_blit(x0, y0, x1, y1, to_x0, to_y0, to_x1, to_y1, mask, filter);
}

// Counting the layers starts with a copy of the depths, and so does peeling them.
TEST(only_surfaces_that_overlap_are_counted_and_only_those_out_of_order_are_peeled) {
    const Sheet sheets[] = {
        {0, 0, 0.5, {1, 0, 0}}, {1, 0, 0.5, {0, 0, 1}}, {0.5, 0.5, 0.5, {0, 1, 0}}};
    real_blit = shared_gl()->BlitFramebuffer;
    shared_gl()->BlitFramebuffer = counting_blit;
    for (int count = 1; count <= 3; count++) {
        depth_copies = 0;
        render(FLOOR_SCENE, sheets_override(sheets, count));
        assert_int_equal(depth_copies, count - 1);
    }
    shared_gl()->BlitFramebuffer = real_blit;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(surfaces_that_cross_are_ordered_on_each_side),
        cmocka_unit_test(random_stacks_are_ordered_at_every_pixel),
        cmocka_unit_test(a_solid_model_that_is_marked_as_blended_looks_opaque),
        cmocka_unit_test(tiles_order_surfaces_as_the_whole_picture_does),
        cmocka_unit_test(
            only_surfaces_that_overlap_are_counted_and_only_those_out_of_order_are_peeled),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
