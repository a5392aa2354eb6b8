#include "base/files/path.h"

#include "base/buffer.h"

#include <string.h>

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return dot && dot != name ? dot : name + strlen(name);
}

bool path_has_extension(const char *path, const char *extension) {
    return strcasecmp(path_extension(path), extension) == 0;
}

bool path_is_jpeg(const char *path) {
    return path_has_extension(path, ".jpg") || path_has_extension(path, ".jpeg");
}

bool path_is_picture(const char *path) {
    return path_has_extension(path, ".png") || path_is_jpeg(path);
}

char *path_stem(const char *path) {
    const char *name = path_name(path);
    return strndup(name, (size_t)(path_extension(path) - name));
}

char *path_beside(const char *file, const char *name) {
    Buffer path = {0};
    if (name[0] != '/') {
        buffer_append(&path, file, (size_t)(path_name(file) - file));
    }
    buffer_append_text(&path, name);
    return buffer_take(&path);
}

char *path_join(const char *folder, const char *name) {
    const size_t length = strlen(folder);
    Buffer path = {0};
    buffer_printf(&path, "%s%s%s", folder, length && folder[length - 1] != '/' ? "/" : "", name);
    return buffer_take(&path);
}
