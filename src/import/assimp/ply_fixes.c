#include "import/assimp/ply_fixes.h"

#include <stdlib.h>
#include <string.h>

// If the binary data starts with a line feed byte, as it does in 1 file out of 256, assimp skips
// that byte and misreads the rest. This inserts an extra line feed for assimp to skip.
static bool insert_line_feed(Buffer *contents, size_t at, Error *error) {
    buffer_append(contents, "", 1);
    if (contents->failed) {
        return FAIL_MEMORY(error);
    }
    memmove(contents->data + at + 1, contents->data + at, contents->size - at - 1);
    return true;
}

// Rejects a truncated ASCII file, because assimp would fill the gap by repeating the last line.
static bool check_line_count(const char *text, const char *header_end, Error *error) {
    double declared = 0;
    for (const char *at = text; (at = strstr(at, "\nelement ")) && at < header_end;) {
        at += strlen("\nelement ");
        at += strspn(at, " \t");
        at += strcspn(at, " \t\n");
        declared += strtod(at, NULL);
    }
    size_t lines = 0;
    for (const char *at = header_end; (at = strchr(at + 1, '\n')) && at[1];) {
        lines++;
    }
    return (double)lines >= declared ||
           FAIL(error, STATUS_INPUT, "the file is cut short: it has %zu of %.0f lines of data",
                lines, declared);
}

bool import_prepare_ply(Buffer *contents, Error *error) {
    const char *text = buffer_text(contents);
    const char *end = strncmp(text, "ply", 3) == 0 ? strstr(text, "\nend_header") : NULL;
    if (!end) {
        return true;
    }
    if (memmem(text, (size_t)(end - text), "\nformat ascii", strlen("\nformat ascii"))) {
        return check_line_count(text, end, error);
    }
    const char *after = end + strlen("\nend_header");
    return strncmp(after, "\n\n", 2) != 0 ||
           insert_line_feed(contents, (size_t)(after - text), error);
}
