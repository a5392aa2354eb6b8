#include "base/warnings.h"

bool warnings_add_missing(Warnings *warnings, const char *cause, const char *outcome,
                          Error *error) {
    if (warnings->strict) {
        return FAIL(error, STATUS_INPUT, "%s", cause);
    }
    return strings_add(&warnings->lines, "%s; %s", cause, outcome) || FAIL_MEMORY(error);
}
