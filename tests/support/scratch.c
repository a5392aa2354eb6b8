#include "support/scratch.h"

#include "base/files/file.h"
#include "support/check.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

static char project[PATH_MAX];
static char scratch[PATH_MAX];

int scratch_enter(void **state) {
    (void)state;
    const char *parent = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/gnomon-test-XXXXXX", parent ? parent : "/tmp");
    return getcwd(project, sizeof project) && mkdtemp(scratch) ? chdir(scratch) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int scratch_leave(void **state) {
    (void)state;
    return chdir(project) || nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void write_bytes(const char *path, const void *bytes, size_t size) {
    Error error;
    assert_ok(file_write(path, bytes, size, &error), error);
}

void write_text(const char *path, const char *text) {
    write_bytes(path, text, strlen(text));
}

const char *project_path(const char *path) {
    static char joined[2 * PATH_MAX];
    snprintf(joined, sizeof joined, "%s/%s", project, path);
    return joined;
}
