// cmocka, and assertions that show the values when they fail.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/error.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

// Like assert_true, with a message; static analysis sees that it does not return on failure.
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            print_error(__VA_ARGS__);                                                              \
            print_error("\n");                                                                     \
            fail();                                                                                \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

// For a call that returns false and fills `error` when it fails.
#define assert_ok(call, error) REQUIRE(call, "%s: %s", #call, (error).message)

#define assert_near(actual, expected, tolerance)                                                   \
    REQUIRE(fabs((double)(actual) - (double)(expected)) <= (tolerance), "%s is %.9g, not %.9g",    \
            #actual, (double)(actual), (double)(expected))

#define assert_vec3_near(actual, X, Y, Z, tolerance)                                               \
    do {                                                                                           \
        assert_near((actual).x, X, tolerance);                                                     \
        assert_near((actual).y, Y, tolerance);                                                     \
        assert_near((actual).z, Z, tolerance);                                                     \
    } while (0)

#define assert_contains(text, part) REQUIRE(strstr(text, part), "\"%s\" is not in: %s", part, text)
