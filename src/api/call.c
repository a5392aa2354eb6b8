#include "api/call.h"

#include "base/c_locale.h"

const char *gnomon_version(void) {
    return GNOMON_VERSION;
}

void api_begin(ApiCall *call, gnomon_error *host_error) {
    call->host_error = host_error;
    call->host_locale = c_locale_enter();
}

bool api_end(ApiCall *call, bool ok) {
    uselocale(call->host_locale);
    if (!ok && call->host_error) {
        *call->host_error = call->error;
    }
    return ok;
}
