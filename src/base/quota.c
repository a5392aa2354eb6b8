#include "base/quota.h"

#include "base/files/file.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Leaves `text` empty if there is no such file.
static void read_setting(const char *folder, const char *name, Buffer *text) {
    char path[PATH_MAX];
    Error ignored;
    if (snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path) {
        file_read(path, text, &ignored);
    }
}

// "max" and -1 both stand for no limit.
static double parse_limit(const char *text) {
    const double value = strtod(text, NULL);
    return value > 0 ? value : HUGE_VAL;
}

static double read_limit(const char *folder, const char *name) {
    Buffer text = {0};
    read_setting(folder, name, &text);
    const double limit = parse_limit(buffer_text(&text));
    buffer_free(&text);
    return limit;
}

static double cpu_limit(const char *group) {
    Buffer text = {0};
    read_setting(group, "cpu.max", &text);
    const char *space = strchr(buffer_text(&text), ' ');
    const double quota =
        space ? parse_limit(buffer_text(&text)) : read_limit(group, "cpu.cfs_quota_us");
    const double period = space ? parse_limit(space) : read_limit(group, "cpu.cfs_period_us");
    buffer_free(&text);
    return isfinite(period) ? quota / period : HUGE_VAL;
}

static double memory_limit(const char *group) {
    return fmin(fmin(read_limit(group, "memory.max"), read_limit(group, "memory.high")),
                read_limit(group, "memory.limit_in_bytes"));
}

// Returns the lowest limit of a cgroup and its ancestors, whose limits also apply to it. Walking up
// also finds a container's own cgroup, which is mounted at the root although /proc reports its full
// path.
static double min_limit_in_ancestors(const char *root, const char *mount_name, const char *group,
                                     double (*limit_of)(const char *group)) {
    char path[PATH_MAX];
    const int length =
        snprintf(path, sizeof path, "%s/sys/fs/cgroup/%s%s", root, mount_name, group);
    if (length < 0 || length >= (int)sizeof path) {
        return HUGE_VAL;
    }
    char *top = path + length - strlen(group);
    double lowest = limit_of(path);
    for (char *slash; (slash = strrchr(top, '/'));) {
        *slash = '\0';
        lowest = fmin(lowest, limit_of(path));
    }
    return lowest;
}

static bool is_listed(char *list, const char *word) {
    while (list) {
        if (strcmp(strsep(&list, ","), word) == 0) {
            return true;
        }
    }
    return false;
}

static double min_limit(const char *root, const char *controller,
                        double (*limit_of)(const char *group)) {
    Buffer text = {0};
    read_setting(root, "proc/self/cgroup", &text);
    double lowest = HUGE_VAL;
    // A line is NUMBER:CONTROLLERS:GROUP, with no controllers in version 2.
    for (char *rest = text.data; rest;) {
        char *group = strsep(&rest, "\n");
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        const bool unified = group && !controllers[0];
        if (unified || (group && is_listed(controllers, controller))) {
            lowest = fmin(lowest,
                          min_limit_in_ancestors(root, unified ? "" : controller, group, limit_of));
        }
    }
    buffer_free(&text);
    return lowest;
}

double quota_cpus(const char *root) {
    return min_limit(root, "cpu", cpu_limit);
}

double quota_memory(const char *root) {
    static const char key[] = "MemAvailable:";
    Buffer text = {0};
    read_setting(root, "proc/meminfo", &text);
    const char *line = strstr(buffer_text(&text), key);
    const double available = line ? 1024 * strtod(line + strlen(key), NULL) : HUGE_VAL;
    buffer_free(&text);
    return fmin(available, min_limit(root, "memory", memory_limit));
}
