#include "base/files/folder.h"

#include "base/files/confine.h"
#include "base/files/path.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

// A list of folders not to enter: the current folder's ancestors, because symbolic links can form
// cycles, and the folder that the caller excluded.
typedef struct Excluded {
    const struct Excluded *next;
    struct stat status;
} Excluded;

typedef struct {
    const char *root;
    bool (*wanted)(const char *name);
    Strings *files;
    Error *error;
    bool confined;
} Listing;

static bool is_excluded(const Excluded *excluded, const struct stat *status) {
    while (excluded && (excluded->status.st_dev != status->st_dev ||
                        excluded->status.st_ino != status->st_ino)) {
        excluded = excluded->next;
    }
    return excluded != NULL;
}

static bool visit(const Listing *listing, const char *relative, const Excluded *excluded);

static bool visit_entries(const Listing *listing, const char *path, const char *relative,
                          const Excluded *excluded) {
    DIR *folder = listing->confined ? confine_open_folder(path) : opendir(path);
    if (!folder) {
        return FAIL(listing->error, STATUS_INPUT, "%s: cannot list: %s", path, strerror(errno));
    }
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));) {
        if (entry->d_name[0] != '.') {
            char *inner = path_join(relative, entry->d_name);
            ok = inner ? visit(listing, inner, excluded) : FAIL_MEMORY(listing->error);
            free(inner);
        }
    }
    closedir(folder);
    return ok;
}

static bool visit(const Listing *listing, const char *relative, const Excluded *excluded) {
    char *path = relative[0] ? path_join(listing->root, relative) : strdup(listing->root);
    if (!path) {
        return FAIL_MEMORY(listing->error);
    }
    Excluded here = {.next = excluded};
    const bool exists =
        listing->confined ? confine_stat(path, &here.status) : stat(path, &here.status) == 0;
    const bool is_folder = exists && S_ISDIR(here.status.st_mode);
    bool ok = true;
    if (!relative[0] || (is_folder && !is_excluded(excluded, &here.status))) {
        ok = visit_entries(listing, path, relative, &here);
    } else if (!is_folder && listing->wanted(relative)) {
        ok = strings_add(listing->files, "%s", relative) || FAIL_MEMORY(listing->error);
    }
    free(path);
    return ok;
}

static bool list(const Listing *listing, const char *except) {
    Excluded exception = {0};
    const bool has_exception = except && stat(except, &exception.status) == 0;
    const bool ok = visit(listing, "", has_exception ? &exception : NULL);
    strings_sort(listing->files);
    return ok;
}

bool folder_list(const char *folder, bool (*wanted)(const char *name), const char *except,
                 Strings *files, Error *error) {
    return list(&(Listing){folder, wanted, files, error, false}, except);
}

bool folder_list_inputs(const char *folder, bool (*wanted)(const char *name), const char *except,
                        Strings *files, Error *error) {
    return confine_check(folder, error) &&
           list(&(Listing){folder, wanted, files, error, true}, except);
}
