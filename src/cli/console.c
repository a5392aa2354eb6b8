#include "cli/console.h"

#include "base/files/file.h"

#include <stdio.h>

Status console_fail(const Error *error) {
    fprintf(stderr, "gnomon: %s\n", error->message);
    return error->status;
}

void console_warn(const char *message) {
    fprintf(stderr, "gnomon: warning: %s\n", message);
}

void console_warn_all(const Strings *messages) {
    for (size_t i = 0; i < messages->count; i++) {
        console_warn(messages->items[i]);
    }
}

void console_note_files(const char *remark, const Strings *paths) {
    enum { MAX_NAMED = 3 };
    Buffer names = {0};
    for (size_t i = 0; i < paths->count && i < MAX_NAMED; i++) {
        buffer_printf(&names, "%s%s", i > 0 ? ", " : "", paths->items[i]);
    }
    if (paths->count > MAX_NAMED) {
        buffer_printf(&names, " and %zu more", paths->count - MAX_NAMED);
    }
    if (paths->count > 0) {
        fprintf(stderr, "gnomon: note: %s: %s\n", remark, buffer_text(&names));
    }
    buffer_free(&names);
}

void console_sum_up(size_t failed, size_t total, const char *names) {
    fprintf(stderr, "gnomon: %zu of %zu inputs failed:\n%s", failed, total, names);
}

Status console_print(Buffer *text) {
    Error error;
    const bool written = file_write_buffer("-", text, &error);
    buffer_free(text);
    return written ? STATUS_OK : console_fail(&error);
}

static void on_warning(void *context, const char *message) {
    (void)context;
    console_warn(message);
}

static void on_failure(void *context, const Error *error) {
    (void)context;
    console_fail(error);
}

const Observer console_observer = {.warning = on_warning, .failure = on_failure};
