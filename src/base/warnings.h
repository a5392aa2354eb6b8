// Warnings about what had to be left out during loading. A zeroed Warnings is empty and not strict.
#pragma once

#include "base/strings.h"

typedef struct {
    Strings lines;
    bool strict; // a missing or broken file is an error
} Warnings;

// Reports a referenced file that cannot be loaded. Adds the warning "cause; outcome", or fails with
// `cause` if `strict` is set or --confine refused the file.
bool warnings_add_missing(Warnings *warnings, const char *cause, const char *outcome, Error *error);
