// The cases of a golden suite: one for each picture that the scenes under a folder ask for.
#pragma once

#include "base/strings.h"

// One load of a scene, and the pictures to make from it.
typedef struct {
    char *path;
    Strings overrides;
    char *problem; // why the scene cannot be read; it then has one case, to report that under
} Setup;

typedef struct {
    char *name; // "a/b", "a/b.variant", and for frames "a/b_0012" and "a/b.variant_0012"
    size_t setup;
    long frame;  // or NO_FRAME
    bool chosen; // by the filter
} Case;

// A zeroed one is empty.
typedef struct {
    ARRAY(Setup) setups;
    ARRAY(Case) cases; // those of one setup stand together
} Suite;

typedef struct {
    const char *scenes;       // a folder, or one scene
    const char *except;       // a folder to pass over, or NULL
    const char *filter;       // a glob, or NULL
    const Strings *overrides; // applied last
} SuiteRequest;

// Reads each scene's text, but none of the files that it names.
bool suite_find(Suite *suite, const SuiteRequest *request, Error *error);

// Whether some case has, or for all that can be told might have, this golden.
bool suite_may_own(const Suite *suite, const char *golden);

void suite_destroy(Suite *suite);
