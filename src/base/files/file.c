#include "base/files/file.h"

#include "base/files/confine.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool file_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool file_is_regular(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool file_is_standard_output(const char *path) {
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

bool file_is_same(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

// Returns 0 or an errno value.
static int read_all(int descriptor, bool text, Buffer *contents) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return errno;
    }
    if (S_ISREG(status.st_mode) && (size_t)status.st_size > FILE_MAX_SIZE) {
        return EFBIG;
    }
    // One spare byte lets the read that finds the end happen without growing the buffer.
    size_t wanted = S_ISREG(status.st_mode) ? (size_t)status.st_size + 1 : 65536;
    for (; contents->size <= FILE_MAX_SIZE; wanted = 1) {
        if (!buffer_reserve(contents, wanted)) {
            return ENOMEM;
        }
        const ssize_t got = read(descriptor, contents->data + contents->size,
                                 contents->capacity - contents->size - 1);
        if (got < 0 && errno != EINTR) {
            return errno;
        }
        const size_t start = contents->size;
        contents->size += got > 0 ? (size_t)got : 0;
        contents->data[contents->size] = '\0';
        if (got == 0 ||
            (text && memmem(contents->data + start, contents->size - start, "\0\0\0", 3))) {
            return 0;
        }
    }
    return EFBIG;
}

static bool report_read_error(const char *name, int cause, Buffer *contents, Error *error) {
    buffer_free(contents);
    return FAIL(error, STATUS_INPUT, "%s: cannot read: %s", name,
                cause == EFBIG ? "the file is over the limit of 4 GiB" : strerror(cause));
}

bool file_read_named(const char *path, Buffer *contents, Error *error) {
    // Opening a pipe would otherwise wait for a writer.
    const int descriptor = confine_open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY);
    if (descriptor < 0) {
        const int cause = errno;
        return confine_check_errno(path, cause, error) &&
               report_read_error(path, cause, contents, error);
    }
    struct stat status;
    const bool special =
        fstat(descriptor, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
    const int cause = special ? 0 : read_all(descriptor, false, contents);
    close(descriptor);
    if (special) {
        return FAIL(error, STATUS_INPUT, "%s: cannot read: it is not an ordinary file", path);
    }
    return cause == 0 || report_read_error(path, cause, contents, error);
}

static bool read_user_path(const char *path, bool text, Buffer *contents, Error *error) {
    const bool is_stdin = strcmp(path, "-") == 0;
    const int descriptor = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    const int cause = descriptor < 0 ? errno : read_all(descriptor, text, contents);
    if (descriptor >= 0 && !is_stdin) {
        close(descriptor);
    }
    return cause == 0 ||
           report_read_error(is_stdin ? "standard input" : path, cause, contents, error);
}

bool file_read(const char *path, Buffer *contents, Error *error) {
    return read_user_path(path, false, contents, error);
}

bool file_read_while_text(const char *path, Buffer *contents, Error *error) {
    return read_user_path(path, true, contents, error);
}
