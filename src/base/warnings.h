// What a load had to do without. Zeroed, it is empty and lenient.
#pragma once

#include "base/strings.h"

typedef struct {
    Strings lines;
    bool strict; // a missing or broken file is an error
} Warnings;

// For a file that is named but cannot be had: warns "cause; outcome", or if strict, fails.
bool warnings_add_missing(Warnings *warnings, const char *cause, const char *outcome, Error *error);
