#include "base/text.h"

#include "base/confine.h"
#include "base/file.h"

#include <ctype.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

// Without a byte-order mark, UTF-16 shows in the zero half of its first, ASCII, characters.
static const char *wide_encoding(const Buffer *text) {
    const unsigned char *b = (const unsigned char *)text->data;
    if (text->size < 4) {
        return NULL;
    }
    if ((b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1] && b[2] && !b[3])) {
        return "UTF-16LE";
    }
    if ((b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1] && !b[2] && b[3])) {
        return "UTF-16BE";
    }
    return NULL;
}

static bool convert_to_utf8(Buffer *text, const char *encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    Buffer converted = {0};
    size_t left = text->size;
    size_t room = text->size / 2 * 3;
    bool ok = buffer_reserve(&converted, room);
    if (ok) {
        char *in = text->data;
        char *out = converted.data;
        ok = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
        *out = '\0';
        converted.size = (size_t)(out - converted.data);
    }
    iconv_close(converter);
    buffer_free(text);
    *text = converted;
    return ok;
}

static void drop_mark_and_returns(Buffer *text) {
    const size_t start = strncmp(text->data, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    if (start == 0 && !memchr(text->data, '\r', text->size)) {
        return;
    }
    size_t size = 0;
    for (size_t i = start; i < text->size; i++) {
        if (text->data[i] != '\r') {
            text->data[size++] = text->data[i];
        } else if (text->data[i + 1] != '\n') {
            text->data[size++] = '\n';
        }
    }
    buffer_truncate(text, size);
}

static bool decode(const char *path, Buffer *text, Error *error) {
    const char *encoding = wide_encoding(text);
    if (encoding && !convert_to_utf8(text, encoding)) {
        buffer_free(text);
        return FAIL(error, STATUS_INPUT, "%s: broken %s text; save it as UTF-8", path, encoding);
    }
    if (memchr(text->data, '\0', text->size)) {
        buffer_free(text);
        return FAIL(error, STATUS_INPUT, "%s: not a text file: it holds NUL bytes", path);
    }
    drop_mark_and_returns(text);
    return true;
}

bool text_read(const char *path, Buffer *text, Error *error) {
    return file_read_named(path, text, error) && decode(path, text, error);
}

bool text_read_given(const char *path, Buffer *text, Error *error) {
    if (confine_folder() && strcmp(path, "-") != 0) {
        return text_read(path, text, error);
    }
    return file_read(path, text, error) && decode(path, text, error);
}

void text_blank_fence(char *text) {
    char *start = text + strspn(text, " \t\n");
    const char mark[] = {*start, '\0'};
    if ((*start != '`' && *start != '~') || strspn(start, mark) < 3) {
        return;
    }
    memset(start, ' ', strcspn(start, "{\n"));
    for (char *end = strchr(start, '\0');
         end > start && (end[-1] == mark[0] || strchr(" \t\n", end[-1])); end--) {
        if (end[-1] == mark[0]) {
            end[-1] = ' ';
        }
    }
}

size_t text_character_length(const char *text) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char lead = (unsigned char)text[0];
    if (lead < 0xc0) {
        return lead < 0x80;
    }
    const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    uint32_t code = lead & (0xffU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | ((unsigned char)text[i] & 0x3fU);
    }
    const bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= smallest[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

enum { LONGEST_WORD = 48 };

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

// Insertions, deletions, replacements and swaps of neighbours, ignoring letter case.
static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns) {
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    const size_t typed = strlen(suggestion->word);
    const size_t length = strlen(candidate);
    const size_t listed = strlen(suggestion->choices);
    if (listed + length + 3 <= sizeof suggestion->choices) {
        snprintf(suggestion->choices + listed, sizeof suggestion->choices - listed, "%s%s",
                 listed ? ", " : "", candidate);
    }
    if (typed > LONGEST_WORD || length > LONGEST_WORD) {
        return;
    }
    const size_t distance = edit_distance(suggestion->word, typed, candidate, length);
    const bool contained =
        smaller(typed, length) >= 3 &&
        (strcasestr(candidate, suggestion->word) || strcasestr(suggestion->word, candidate));
    const bool near = distance <= (typed + 1) / 3 || contained;
    if (near && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

void suggestion_explain(const Suggestion *suggestion, Error *error) {
    if (suggestion->best) {
        error_append(error, "; did you mean \"%s\"?", suggestion->best);
    } else if (suggestion->choices[0]) {
        error_append(error, "; the choices are: %s", suggestion->choices);
    }
}
