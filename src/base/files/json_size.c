#include "base/files/json_size.h"

#include "base/files/confine.h"
#include "base/files/file.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

static bool is_binary_gltf(const char *path) {
    const int descriptor = confine_open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY);
    if (descriptor < 0) {
        return false;
    }
    char start[4];
    const bool binary = read(descriptor, start, sizeof start) == sizeof start &&
                        memcmp(start, "glTF", sizeof start) == 0;
    close(descriptor);
    return binary;
}

bool json_size_check(const char *path, Error *error) {
    struct stat status;
    if (!confine_stat(path, &status) || !S_ISREG(status.st_mode) || status.st_size < INT_MAX ||
        (size_t)status.st_size > FILE_MAX_SIZE || is_binary_gltf(path)) {
        return true;
    }
    return FAIL(error, STATUS_INPUT, "%s: JSON text is limited to 2 GiB", path);
}
