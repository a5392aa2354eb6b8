#include "asset/mesh/polygon.h"
#include "base/array.h"
#include "support/check.h"

#include <time.h>

static double double_area(vec3s a, vec3s b, vec3s c) {
    return ((double)b.x - a.x) * ((double)c.y - a.y) - ((double)b.y - a.y) * ((double)c.x - a.x);
}

// Checks that the triangles cover the polygon exactly. Signed areas would add up for any fan, but
// unsigned areas add up only if no triangle overlaps another or lies outside. Returns the number of
// degenerate triangles.
static int check_triangulation(const vec3s *flat, uint32_t count, bool tilted) {
    vec3s *points = calloc(count, sizeof *points);
    uint32_t *triangles = calloc(count, 3 * sizeof *triangles);
    REQUIRE(points && triangles, "out of memory");
    double expected = 0;
    for (uint32_t i = 0; i < count; i++) {
        points[i] = tilted ? VEC3(flat[i].y / 2, flat[i].y, flat[i].x) : flat[i];
        expected += double_area(flat[0], flat[i], flat[(i + 1) % count]);
    }
    assert_true(polygon_triangulate(points, count, triangles));
    double covered = 0;
    int degenerate = 0;
    for (const uint32_t *t = triangles; t < triangles + 3 * (size_t)(count - 2); t += 3) {
        const double area = double_area(flat[t[0]], flat[t[1]], flat[t[2]]);
        assert_true(area * expected >= -1e-9);
        covered += fabs(area);
        degenerate += area == 0;
    }
    assert_near(covered, fabs(expected), 1e-6);
    free(points);
    free(triangles);
    return degenerate;
}

// Checks a polygon from every starting corner, in both winding orders and in two planes.
static int check_all_orientations(const float (*xy)[2], uint32_t count) {
    int degenerate = 0;
    for (uint32_t variant = 0; variant < 4 * count; variant++) {
        vec3s points[64];
        for (uint32_t i = 0; i < count; i++) {
            const float *point = xy[(variant / 4 + (variant & 1 ? count - i : i)) % count];
            points[i] = VEC3(point[0], point[1], 0);
        }
        degenerate += check_triangulation(points, count, variant & 2);
    }
    return degenerate;
}

TEST(concave_polygons_are_covered_exactly) {
    const float dart[][2] = {{0, 0}, {2, 1}, {4, 0}, {2, 4}};
    const float comb[][2] = {{0, 0}, {5, 0}, {5, 3}, {4, 3}, {4, 1}, {3, 1},
                             {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}};
    assert_int_equal(check_all_orientations(dart, COUNT_OF(dart)), 0);
    assert_int_equal(check_all_orientations(comb, COUNT_OF(comb)), 0);
}

TEST(collinear_points_give_no_degenerate_triangles) {
    const float square[][2] = {{0, 0}, {1, 0}, {2, 0}, {3, 0}, {3, 3}, {2, 3}, {0, 3}, {0, 1}};
    assert_int_equal(check_all_orientations(square, COUNT_OF(square)), 0);
}

TEST(repeated_points_holes_and_lines_are_triangulated) {
    const float repeated[][2] = {{0, 0}, {0, 0}, {4, 0}, {4, 4}, {2, 1}, {2, 1}, {0, 4}};
    const float holed[][2] = {{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0},
                              {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}};
    const float line[][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {1, 1}};
    check_all_orientations(repeated, COUNT_OF(repeated));
    check_all_orientations(holed, COUNT_OF(holed));
    check_all_orientations(line, COUNT_OF(line));
}

TEST(random_stars_are_covered_exactly) {
    uint32_t seed = 7;
    for (int star = 0; star < 200; star++) {
        float xy[24][2];
        for (int i = 0; i < 24; i++) {
            seed = seed * 1664525 + 1013904223;
            const float radius = 8 + (float)(seed >> 28);
            xy[i][0] = roundf(radius * cosf((float)i * GLM_PIf / 12));
            xy[i][1] = roundf(radius * sinf((float)i * GLM_PIf / 12));
        }
        check_all_orientations((const float(*)[2])xy, 24);
    }
}

TEST(a_huge_convex_polygon_takes_linear_time) {
    enum { COUNT = 200000 };
    static vec3s points[COUNT];
    for (int i = 0; i < COUNT; i++) {
        points[i] = VEC3((float)cos(2 * M_PI * i / COUNT), (float)sin(2 * M_PI * i / COUNT), 0);
    }
    const clock_t start = clock();
    check_triangulation(points, COUNT, false);
    assert_in_range((clock() - start) / CLOCKS_PER_SEC, 0, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(concave_polygons_are_covered_exactly),
        cmocka_unit_test(collinear_points_give_no_degenerate_triangles),
        cmocka_unit_test(repeated_points_holes_and_lines_are_triangulated),
        cmocka_unit_test(random_stars_are_covered_exactly),
        cmocka_unit_test(a_huge_convex_polygon_takes_linear_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
