#include "base/warnings.h"

#include "base/files/confine.h"

bool warnings_add_missing(Warnings *warnings, const char *cause, const char *outcome,
                          Error *error) {
    if (warnings->strict || confine_is_refusal(cause)) {
        return FAIL(error, STATUS_INPUT, "%s", cause);
    }
    return strings_add(&warnings->lines, "%s; %s", cause, outcome) || FAIL_MEMORY(error);
}
