// A tokenizer for line-based formats such as OBJ and MTL, working on text from text_read. Each line
// is a statement of words and numbers. `#` starts a comment, and a backslash at the end of a line
// continues the statement. Nothing depends on the locale.
#pragma once

#include "base/buffer.h"
#include "base/warnings.h"

typedef struct {
    const char *at;
    const char *path; // for messages
    size_t line;      // the line number of `at`, counted from 1
} Cursor;

// A span of the text. It is not NUL-terminated.
typedef struct {
    const char *text;
    size_t length;
} Word;

// Expands to the arguments for "%.*s", truncating the word to a length that suits a message.
#define WORD_PRINTF_ARGS(word) (int)((word).length < 60 ? (word).length : 60), (word).text

static inline int lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

// Whether the word equals `name`, ignoring the case of ASCII letters.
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

// True for spaces, tabs and stray control characters, such as the DOS end-of-file mark.
static inline bool is_blank(char c) {
    return c == ' ' || ((unsigned char)c < ' ' && c != '\n' && c != '\0');
}

// If `at` is a backslash that ends its line, returns the start of the next line, and otherwise
// NULL.
const char *after_continuation(const char *at);

static inline bool ends_word(const char *at) {
    return (unsigned char)*at <= ' ' || *at == '#' || (*at == '\\' && after_continuation(at));
}

// Skips blanks and line continuations.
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

// Skips blanks, and returns whether the statement has more words.
static inline bool cursor_has_more(Cursor *cursor) {
    cursor_skip_blanks(cursor);
    return *cursor->at != '\n' && *cursor->at != '#' && *cursor->at != '\0';
}

// Skips what is left of the statement, and its line end.
void cursor_next_line(Cursor *cursor);

// Reads the next word, which is empty at the end of the statement.
Word cursor_word(Cursor *cursor);

// Reads the rest of the statement as one name. The name may contain spaces and, as in "Material
// #2", a `#` that does not look like a comment. The result is valid until `scratch` is next used.
// Returns NULL when memory runs out.
const char *cursor_name(Cursor *cursor, Buffer *scratch);

// Consumes the next word only if it is a finite number. A comma is accepted as the decimal point.
bool cursor_try_number(Cursor *cursor, float *number);

// Reads between `min_count` and `max_count` numbers. Returns how many it read, or 0 with an error.
int cursor_numbers(Cursor *cursor, float *numbers, int min_count, int max_count, Error *error);

// Like cursor_numbers, but keeps double precision. A word that stands for NaN or infinity, such as
// "-nan(ind)" or "1.#INF", or a number too large for a float, is not an error: it gives NaN.
int cursor_doubles(Cursor *cursor, double *numbers, int min_count, int max_count, Error *error);

// For `return CURSOR_FAIL(...)`: an input error that starts with "file:line: ".
#define CURSOR_FAIL(cursor, error, ...)                                                            \
    (error_set(error, STATUS_INPUT, __VA_ARGS__),                                                  \
     error_prefix(error, "%s:%zu", (cursor)->path, (cursor)->line), false)

// Adds a warning that starts with "file:line: ". Fails only when memory runs out.
bool cursor_warn(const Cursor *cursor, Warnings *warnings, Error *error, const char *format, ...)
    PRINTF_LIKE(4);
