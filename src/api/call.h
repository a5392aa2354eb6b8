// What every public function does on the way in and out.
#pragma once

#include "base/error.h"

#include <locale.h>

typedef struct {
    Error error; // For the library's functions to fill.
    gnomon_error *host_error;
    locale_t host_locale;
} ApiCall;

// Switches this thread to the "C" locale. `host_error` may be NULL.
void api_begin(ApiCall *call, gnomon_error *host_error);

// Restores the host's locale, gives the host the error unless `ok`, and returns `ok`.
bool api_end(ApiCall *call, bool ok);

// For `REQUIRE_ARGUMENT(condition, error, "what is wrong") && ...`.
#define REQUIRE_ARGUMENT(condition, error, ...)                                                    \
    ((condition) || FAIL(error, STATUS_INPUT, __VA_ARGS__))
