// The point sets that samples and rays use.
#include "base/math/sampling.h"
#include "support/check.h"

TEST(runs_of_sobol_points_fill_every_grid_of_their_size) {
    for (uint32_t run = 0; run < 50; run++) {
        for (int columns = 1; columns <= 64; columns *= 2) {
            const int rows = 64 / columns;
            uint64_t filled = 0;
            for (uint32_t i = 0; i < 64; i++) {
                const vec2s point = sobol_point(run * 6400 + i, run);
                filled |= (uint64_t)1 << ((int)(point.y * (float)rows) * columns +
                                          (int)(point.x * (float)columns));
            }
            assert_true(filled == UINT64_MAX);
        }
    }
}

TEST(sets_of_any_size_are_centred_and_shuffles_lose_nothing) {
    for (uint32_t count = 1; count <= 64; count++) {
        vec2s square = {0};
        vec2s disc = {0};
        uint64_t seen = 0;
        for (uint32_t i = 0; i < count; i++) {
            square = glms_vec2_add(square, lattice_point(i, count));
            disc = glms_vec2_add(disc, disc_point(i, count));
            assert_true(glms_vec2_norm(disc_point(i, count)) < 1);
            seen |= (uint64_t)1 << shuffled_index(i, count, count % 3);
        }
        assert_near(square.x, count / 2.0, 1e-4);
        assert_near(square.y, count / 2.0, 1e-4);
        assert_near(glms_vec2_norm(disc), 0, 1e-5);
        assert_true(seen == UINT64_MAX >> (64 - count));
    }
}

TEST(cosine_directions_average_to_two_thirds_of_the_normal) {
    const vec3s normal = VEC3(0.48F, 0.6F, -0.64F);
    vec3s mean = {0};
    for (uint32_t i = 0; i < 4096; i++) {
        mean = vec3_add_scaled(mean, cosine_direction(normal, sobol_point(i, 0)), 1.5F / 4096);
    }
    assert_vec3_near(mean, 0.48, 0.6, -0.64, 2e-3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(runs_of_sobol_points_fill_every_grid_of_their_size),
        cmocka_unit_test(sets_of_any_size_are_centred_and_shuffles_lose_nothing),
        cmocka_unit_test(cosine_directions_average_to_two_thirds_of_the_normal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
