#include "base/files/locate.h"

#include "base/files/confine.h"
#include "base/files/path.h"
#include "base/strings.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

// Limits the recursive search, because a model may be in a home folder with a whole disk below it.
enum { MAX_FOLDERS_SEARCHED = 200 };

typedef struct {
    char *found;
    bool failed; // memory ran out
} Search;

static bool is_finished(const Search *search) {
    return search->found || search->failed;
}

static bool is_absolute(const char *name) {
    return name[0] == '/' || (name[0] != '\0' && name[1] == ':');
}

// Records `path` as the result if the file exists. Takes ownership of `path`.
static void try_path(Search *search, char *path) {
    search->failed |= !path;
    struct stat status;
    if (path && confine_stat(path, &status) && !S_ISDIR(status.st_mode)) {
        search->found = path;
    } else {
        free(path);
    }
}

// The names are sorted, so that the same candidate is chosen on every file system. An unreadable
// folder gives an empty list.
static Strings list_folder(Search *search, const char *folder, bool only_folders) {
    Strings names = {0};
    DIR *stream = confine_open_folder(*folder ? folder : ".");
    if (!stream) {
        search->failed |= errno == ENOMEM;
        return names;
    }
    for (const struct dirent *entry = readdir(stream); entry; entry = readdir(stream)) {
        const bool may_be_folder = entry->d_type == DT_DIR || entry->d_type == DT_UNKNOWN;
        if (!only_folders || (may_be_folder && entry->d_name[0] != '.')) {
            search->failed |= !strings_add(&names, "%s", entry->d_name);
        }
    }
    closedir(stream);
    strings_sort(&names);
    return names;
}

// Changes the last component of `path`, which begins at `start`, to the letter case that it has on
// disk. Returns false if no entry matches.
static bool match_case(Search *search, char *path, size_t start) {
    const char first = path[start];
    path[start] = '\0';
    Strings names = list_folder(search, path, false);
    path[start] = first;
    bool matched = false;
    for (size_t i = 0; i < names.count && !matched; i++) {
        matched = strcasecmp(names.items[i], path + start) == 0;
        if (matched) {
            memcpy(path + start, names.items[i], strlen(names.items[i]));
        }
    }
    strings_free(&names);
    return matched;
}

static void try_any_case(Search *search, const char *folder, const char *name) {
    char *path = path_join(folder, name);
    bool exists = path != NULL;
    for (size_t start = exists ? strlen(path) - strlen(name) : 0; exists && path[start];) {
        char *end = strchrnul(path + start, '/');
        const char separator = *end;
        *end = '\0';
        struct stat status;
        // EXDEV is not a failure here, because the ancestors of the --confine folder are outside
        // it.
        exists = confine_stat(path, &status) || errno == EXDEV || match_case(search, path, start);
        *end = separator;
        start = (size_t)(end - path) + (separator != '\0');
    }
    try_path(search, path);
}

// Searches `top` and its subfolders breadth first.
static void try_subfolders(Search *search, const char *top, const char *name) {
    Strings queue = {0};
    search->failed |= !strings_add(&queue, "%s", top);
    for (size_t i = 0; i < queue.count && !is_finished(search); i++) {
        try_any_case(search, queue.items[i], name);
        Strings below = list_folder(search, queue.items[i], true);
        for (size_t j = 0; j < below.count && queue.count < MAX_FOLDERS_SEARCHED; j++) {
            search->failed |= !strings_add(&queue, "%s%s/", queue.items[i], below.items[j]);
        }
        strings_free(&below);
    }
    strings_free(&queue);
}

static char *normalize_name(const char *name) {
    const size_t length = strlen(name);
    const bool quoted = length >= 2 && name[0] == '"' && name[length - 1] == '"';
    char *normalized = quoted ? strndup(name + 1, length - 2) : strdup(name);
    for (char *at = normalized; at && *at; at++) {
        if (*at == '\\') {
            *at = '/';
        }
    }
    return normalized;
}

// A bare "-" would stand for standard input.
static char *escape_dash(char *path) {
    if (path && strcmp(path, "-") == 0) {
        free(path);
        return strdup("./-");
    }
    return path;
}

static void try_variants(Search *search, const char *folder, const char *name) {
    for (const char *tail = name; tail && !is_finished(search);) {
        if (!is_absolute(tail)) {
            try_any_case(search, folder, tail);
        }
        tail = strchr(tail, '/');
        tail = tail ? tail + 1 : NULL;
    }
    if (!is_finished(search) && is_absolute(name)) {
        try_subfolders(search, folder, path_name(name));
    }
}

bool locate_file(const char *file, const char *name, char **path) {
    Search search = {0};
    char *folder = path_beside(file, "");
    char *normalized = normalize_name(name);
    search.failed = !folder || !normalized;
    if (!search.failed) {
        try_path(&search, path_beside(file, name));
        if (!is_finished(&search)) {
            try_path(&search, path_beside(file, normalized));
        }
        try_variants(&search, folder, normalized);
    }
    free(folder);
    free(normalized);
    if (search.failed || !search.found) {
        free(search.found);
        *path = NULL;
        return !search.failed;
    }
    *path = escape_dash(search.found);
    return *path != NULL;
}

char *locate_scene_file(const char *file, const char *name) {
    Search search = {0};
    try_path(&search, path_beside(file, name));
    if (!is_finished(&search)) {
        char *normalized = normalize_name(name);
        char *folder = normalized ? path_beside(file, normalized[0] == '/' ? "/" : "") : NULL;
        search.failed = !folder;
        if (folder) {
            try_any_case(&search, folder, normalized + strspn(normalized, "/"));
        }
        free(folder);
        free(normalized);
    }
    if (search.failed) {
        free(search.found);
        return NULL;
    }
    return search.found ? search.found : path_beside(file, name);
}

char *locate_expected(const char *file, const char *name) {
    return escape_dash(is_absolute(name) ? strdup(name) : path_beside(file, name));
}
