// Finds the test cases of a golden suite: one for each image that the scenes in a folder specify.
#pragma once

#include "base/strings.h"

// A scene file and the overrides to load it with. Several test cases may share one setup.
typedef struct {
    char *path;
    Strings overrides;
    // The error message if the scene cannot be read, or NULL. An unreadable scene has a single test
    // case, which reports the error.
    char *problem;
} SceneSetup;

typedef struct {
    // "a/b" or "a/b.variant"; with a frame number, "a/b_0012" or "a/b.variant_0012".
    char *name;
    // An index into the suite's `setups`.
    size_t setup;
    long frame;    // The frame number, or NO_FRAME.
    bool selected; // The case matches the filter, or there is no filter.
} TestCase;

// A zero-initialised Suite is empty.
typedef struct {
    ARRAY(SceneSetup) setups;
    ARRAY(TestCase) cases; // Cases that share a setup are adjacent.
} Suite;

typedef struct {
    const char *scenes;         // A folder, or a single scene file.
    const char *skipped_folder; // A subfolder to skip, or NULL.
    const char *filter;         // A glob that selects cases by name, or NULL.
    const Strings *overrides;   // Applied after the overrides of each test and variant.
    Strings *not_scenes;        // Receives the paths of the skipped JSON files. May be NULL.
} SuiteRequest;

// Parses each scene file, but loads none of the files that it refers to.
bool suite_find(Suite *suite, const SuiteRequest *request, Error *error);

// Returns whether `golden` belongs to a test case, or might belong to a scene that cannot be read.
bool suite_may_have_golden(const Suite *suite, const char *golden);

void suite_destroy(Suite *suite);
