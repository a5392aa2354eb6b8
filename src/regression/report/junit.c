// Writes junit.xml, in the dialect that CI systems have in common.
#include "base/files/text.h"
#include "regression/report/formats.h"

#include <string.h>

// XML 1.0 cannot hold control characters, U+FFFE or U+FFFF, not even as references.
static bool is_forbidden(const char *character) {
    return (unsigned char)*character < ' ' || strncmp(character, "\xef\xbf\xbe", 3) == 0 ||
           strncmp(character, "\xef\xbf\xbf", 3) == 0;
}

// Escapes text for both element content and attributes. Newlines and tabs are escaped too, because
// parsers turn them into spaces in an attribute.
static void append_escaped(Buffer *out, const char *text, size_t size) {
    for (const char *end = text + size; text < end;) {
        const size_t length = text_character_length(text);
        if (strchr("<>&\"'\t\n\r", *text)) {
            buffer_printf(out, "&#%d;", *text);
        } else if (length == 0 || is_forbidden(text)) {
            buffer_append_text(out, "\xef\xbf\xbd");
        } else {
            buffer_append(out, text, length);
        }
        text += length ? length : 1;
    }
}

static void append_text(Buffer *out, const char *text) {
    append_escaped(out, text, strlen(text));
}

void junit_write_case(const Result *result, Buffer *cases) {
    buffer_append_text(cases, "    <testcase classname=\"gnomon\" name=\"");
    append_text(cases, result->name);
    buffer_printf(cases, "\" time=\"%.3f\"", result->seconds);
    if (result->outcome == OUTCOME_PASSED) {
        buffer_append_text(cases, "/>\n");
        return;
    }
    buffer_append_text(cases, ">\n      ");
    const char *outcome = outcome_names[result->outcome];
    const char *message = result->message[0] ? result->message : outcome;
    const char *element = "system-out";
    if (outcome_is_failure(result->outcome)) {
        element = result->outcome == OUTCOME_BROKEN ? "error" : "failure";
        buffer_printf(cases, "<%s type=\"%s\" message=\"", element, outcome);
        append_escaped(cases, message, strcspn(message, "\n"));
        buffer_append_text(cases, "\">");
    } else {
        buffer_printf(cases, "<%s>", element);
    }
    append_text(cases, message);
    buffer_printf(cases, "</%s>\n    </testcase>\n", element);
}

static void append_attributes(const Summary *summary, Buffer *out) {
    buffer_append_text(out, " name=\"");
    append_text(out, summary->title);
    buffer_printf(out, "\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\"",
                  summary->total,
                  summary->counts[OUTCOME_DIFFERENT] + summary->counts[OUTCOME_MISSING],
                  summary->counts[OUTCOME_BROKEN], summary->seconds);
}

void junit_write(const Summary *summary, const Buffer *cases, Buffer *out) {
    buffer_append_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites");
    append_attributes(summary, out);
    buffer_append_text(out, ">\n  <testsuite");
    append_attributes(summary, out);
    buffer_append_text(out, " skipped=\"0\">\n");
    buffer_append(out, cases->data, cases->size);
    if (summary->stale.count > 0) {
        buffer_append_text(out, "    <system-out>");
        for (size_t i = 0; i < summary->stale.count; i++) {
            buffer_append_text(out, "stale golden: ");
            append_text(out, summary->stale.items[i]);
            buffer_append_text(out, "\n");
        }
        buffer_append_text(out, "</system-out>\n");
    }
    buffer_append_text(out, "  </testsuite>\n</testsuites>\n");
}
