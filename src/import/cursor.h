// Reads statements of words and numbers, one a line, from text as text_read gives it. `#` starts a
// comment, and a backslash at the end of a line continues it. Nothing depends on the locale.
#pragma once

#include "base/buffer.h"
#include "base/warnings.h"

typedef struct {
    const char *at;
    const char *path; // for messages
    size_t line;      // of `at`, from 1
} Cursor;

// A piece of the text, with no NUL after it.
typedef struct {
    const char *text;
    size_t length;
} Word;

// The arguments for "%.*s", cut to a length that suits a message.
#define WORD_SHOWN(word) (int)((word).length < 60 ? (word).length : 60), (word).text

static inline int lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

// Ignores the case of ASCII letters.
static inline bool word_is(Word word, const char *name) {
    for (size_t i = 0; i < word.length; i++) {
        if (lower_case(word.text[i]) != lower_case(name[i])) {
            return false;
        }
    }
    return name[word.length] == '\0';
}

bool word_is_any(Word word, const char *const *names, size_t count);

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

// Spaces, tabs and stray control characters, such as the end-of-file mark of DOS.
static inline bool is_blank(char c) {
    return c == ' ' || ((unsigned char)c < ' ' && c != '\n' && c != '\0');
}

// If `at` is a backslash that ends its line, where the next line starts; otherwise NULL.
const char *after_continuation(const char *at);

static inline bool ends_word(const char *at) {
    return (unsigned char)*at <= ' ' || *at == '#' || (*at == '\\' && after_continuation(at));
}

// Skips blanks and continued line ends.
static inline void cursor_skip_blanks(Cursor *cursor) {
    const char *at = cursor->at;
    for (;;) {
        while (is_blank(*at)) {
            at++;
        }
        const char *next = *at == '\\' ? after_continuation(at) : NULL;
        if (!next) {
            break;
        }
        at = next;
        cursor->line++;
    }
    cursor->at = at;
}

// Skips blanks, and tells whether the statement goes on.
static inline bool cursor_has_more(Cursor *cursor) {
    cursor_skip_blanks(cursor);
    return *cursor->at != '\n' && *cursor->at != '#' && *cursor->at != '\0';
}

// Skips what is left of the statement, and its line end.
void cursor_next_line(Cursor *cursor);

// Empty at the end of the statement.
Word cursor_word(Cursor *cursor);

// The rest of the statement as one name, which may hold spaces and, as in "Material #2", a `#` that
// does not look like a comment. It lasts until `scratch` is next used. NULL when memory runs out.
const char *cursor_name(Cursor *cursor, Buffer *scratch);

// Takes the next word only if it is a finite number. A comma may stand for the point.
bool cursor_try_number(Cursor *cursor, float *number);

// Reads from `least` to `most` numbers and returns how many, or 0 with an error.
int cursor_numbers(Cursor *cursor, float *numbers, int least, int most, Error *error);

// For `return CURSOR_FAIL(...)`: an input error that starts with "file:line: ".
#define CURSOR_FAIL(cursor, error, ...)                                                            \
    (error_set(error, STATUS_INPUT, __VA_ARGS__),                                                  \
     error_prefix(error, "%s:%zu", (cursor)->path, (cursor)->line), false)

// Adds a warning that starts with "file:line: ". False, with an error, when memory runs out.
bool cursor_warn(const Cursor *cursor, Warnings *warnings, Error *error, const char *format, ...)
    PRINTF_LIKE(4);
