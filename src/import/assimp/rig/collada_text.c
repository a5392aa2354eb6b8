#include "import/assimp/rig/collada_text.h"

#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n"

static const char *find(const char *from, const char *end, const char *text) {
    return from && from < end ? memmem(from, (size_t)(end - from), text, strlen(text)) : NULL;
}

// Returns the start of the first tag that is `opening`, which is "<" or "</", and then `name`.
static const char *find_tag(Span within, const char *opening, const char *name) {
    const size_t skip = strlen(opening);
    const size_t length = strlen(name);
    for (const char *at = within.start; (at = find(at, within.end, opening)); at++) {
        if (strncmp(at, "<!--", 4) == 0 && !(at = find(at, within.end, "-->"))) {
            break;
        }
        if (*at == '<' && strncmp(at + skip, name, length) == 0 &&
            strspn(at + skip + length, SPACES "/>")) {
            return at;
        }
    }
    return NULL;
}

Span collada_next(Span *within, const char *tag) {
    const char *start = find_tag(*within, "<", tag);
    const char *end = find(start, within->end, ">");
    if (end && end[-1] != '/') {
        end = find_tag((Span){end, within->end}, "</", tag);
    }
    within->start = end ? end + 1 : within->end;
    return end ? (Span){start, end + 1} : (Span){0};
}

Span collada_attribute(Span element, const char *name) {
    const char *end = find(element.start, element.end, ">");
    for (const char *at = element.start; end && (at = find(at, end, name)); at++) {
        const char *quote = at + strlen(name);
        const size_t gap = strspn(quote, SPACES "=");
        quote += gap;
        if (gap > 0 && strchr(SPACES, at[-1]) && (*quote == '"' || *quote == '\'')) {
            const char *close = find(quote + 1, element.end, *quote == '"' ? "\"" : "'");
            return close ? (Span){quote + 1 + (quote[1] == '#'), close} : (Span){0};
        }
    }
    return (Span){0};
}

Span collada_find(Span within, const char *tag, const char *attribute, Span value) {
    for (Span element; value.start && (element = collada_next(&within, tag)).start;) {
        const Span found = collada_attribute(element, attribute);
        if (found.start && found.end - found.start == value.end - value.start &&
            memcmp(found.start, value.start, (size_t)(value.end - value.start)) == 0) {
            return element;
        }
    }
    return (Span){0};
}

Span collada_span(const char *text) {
    return (Span){text, text + strlen(text)};
}

size_t collada_numbers(Span element, float *numbers, size_t count) {
    const char *at = find(element.start, element.end, ">");
    if (!at) {
        return 0;
    }
    at++;
    for (size_t found = 0;; found++) {
        char *end;
        const float number = strtof(at, &end);
        if (end == at || found == count) {
            return found;
        }
        numbers[found] = number;
        at = end;
    }
}
