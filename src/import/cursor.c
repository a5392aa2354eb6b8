#include "import/cursor.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

bool word_is_any(Word word, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (word_is(word, names[i])) {
            return true;
        }
    }
    return false;
}

const char *after_continuation(const char *at) {
    if (*at++ != '\\') {
        return NULL;
    }
    while (is_blank(*at)) {
        at++;
    }
    return *at == '\n' ? at + 1 : NULL;
}

Word cursor_word(Cursor *cursor) {
    cursor_skip_blanks(cursor);
    const char *start = cursor->at;
    const char *end = start;
    while (!ends_word(end)) {
        end++;
    }
    cursor->at = end;
    return (Word){start, (size_t)(end - start)};
}

void cursor_next_line(Cursor *cursor) {
    if (*cursor->at != '\n') {
        while (cursor_word(cursor).length > 0) {
        }
        cursor->at = strchrnul(cursor->at, '\n');
    }
    if (*cursor->at == '\n') {
        cursor->at++;
        cursor->line++;
    }
}

// Whether the `#` at `at`, which follows a blank, starts a comment rather than part of a name.
static bool starts_comment(const char *at, bool is_first_word) {
    return is_first_word ? (unsigned char)at[1] <= ' ' : !is_digit(at[1]);
}

const char *cursor_name(Cursor *cursor, Buffer *scratch) {
    buffer_truncate(scratch, 0);
    for (;;) {
        const Cursor before = *cursor;
        cursor_skip_blanks(cursor);
        const char *start = cursor->at;
        if (*start == '\n' || *start == '\0' ||
            (*start == '#' && starts_comment(start, scratch->size == 0))) {
            return scratch->failed ? NULL : buffer_text(scratch);
        }
        while (*cursor->at == '#' || !ends_word(cursor->at)) {
            cursor->at++;
        }
        if (scratch->size > 0 && cursor->line != before.line) {
            buffer_append_text(scratch, " ");
        } else if (scratch->size > 0) {
            start = before.at; // keep the original blanks between the words
        }
        buffer_append(scratch, start, (size_t)(cursor->at - start));
    }
}

// The number digits x 10^exponent.
typedef struct {
    uint64_t digits;
    int64_t exponent;
} Decimal;

// Digits after the eighteenth are below a double's precision, so they only affect the exponent.
static inline const char *scan_digits(const char *at, Decimal *decimal, bool is_fraction) {
    for (; is_digit(*at); at++) {
        if (decimal->digits < 100000000000000000U) {
            decimal->digits = decimal->digits * 10 + (uint64_t)(*at - '0');
            decimal->exponent -= is_fraction;
        } else {
            decimal->exponent += !is_fraction;
        }
    }
    return at;
}

// Leaves an "e" with no digits after it unread.
static inline const char *scan_exponent(const char *at, Decimal *decimal) {
    if (*at != 'e' && *at != 'E') {
        return at;
    }
    const char *digit = at + 1 + (at[1] == '-' || at[1] == '+');
    if (!is_digit(*digit)) {
        return at;
    }
    int64_t power = 0;
    for (; is_digit(*digit); digit++) {
        power = power < INT32_MAX ? power * 10 + (*digit - '0') : power;
    }
    decimal->exponent += at[1] == '-' ? -power : power;
    return digit;
}

static inline double decimal_value(Decimal decimal) {
    // A double represents each of these powers exactly.
    static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    enum { LAST = COUNT_OF(POWERS) - 1 };
    double value = (double)(int64_t)decimal.digits;
    int64_t remaining = decimal.exponent < 0 ? -decimal.exponent : decimal.exponent;
    remaining = remaining < 100 ? remaining : 100; // 10^100 is already outside a float's range
    for (; remaining > 0; remaining -= LAST) {
        const double power = POWERS[remaining < LAST ? remaining : LAST];
        value = decimal.exponent < 0 ? value / power : value * power;
    }
    return value;
}

// Returns the end of the number at `at`, or NULL if that word is not a number. It is always inlined
// because reading a model is mostly reading numbers.
__attribute__((always_inline)) static inline const char *scan_number(const char *at,
                                                                     double *number) {
    // The sign comes from a table, because a branch on it is mispredicted half of the time.
    static const double SIGNS[] = {1, -1};
    const bool negative = *at == '-';
    const char *start = at + (negative | (*at == '+'));
    Decimal decimal = {0};
    at = scan_digits(start, &decimal, false);
    if ((*at == '.' && at > start) || ((*at == '.' || *at == ',') && is_digit(at[1]))) {
        at = scan_digits(at + 1, &decimal, true);
    }
    if (at == start) {
        return NULL;
    }
    at = scan_exponent(at, &decimal);
    *number = decimal_value(decimal) * SIGNS[negative];
    return ends_word(at) ? at : NULL;
}

bool cursor_try_number(Cursor *cursor, float *number) {
    cursor_skip_blanks(cursor);
    double value;
    const char *end = scan_number(cursor->at, &value);
    if (!end || isinf((float)value)) {
        return false;
    }
    *number = (float)value;
    cursor->at = end;
    return true;
}

static int fail_not_number(Cursor *cursor, Error *error) {
    const Word word = cursor_word(cursor);
    return CURSOR_FAIL(cursor, error, "\"%.*s\" is not a finite number", WORD_PRINTF_ARGS(word));
}

static int check_count(const Cursor *cursor, int count, int min_count, Error *error) {
    if (count < min_count) {
        return CURSOR_FAIL(cursor, error, "expected %d number%s, found %d", min_count,
                           min_count == 1 ? "" : "s", count);
    }
    return count;
}

int cursor_numbers(Cursor *cursor, float *numbers, int min_count, int max_count, Error *error) {
    int count = 0;
    for (; count < max_count && cursor_has_more(cursor); count++) {
        if (!cursor_try_number(cursor, &numbers[count])) {
            return fail_not_number(cursor, error);
        }
    }
    return check_count(cursor, count, min_count, error);
}

// Returns the end of the word at `at` if it is how some C library prints NaN or infinity, and
// otherwise NULL. Microsoft's pads its words with zeros, or rounds them as if they were digits.
static const char *scan_not_finite(const char *at) {
    static const char *const STANDARD[] = {"nan",  "nanq", "nans",    "qnan",
                                           "snan", "inf",  "infinity"};
    static const char *const MICROSOFT[] = {"qnan", "snan", "ind", "inf", "qnb",
                                            "qo",   "io",   "j",   "r"};
    at += *at == '-' || *at == '+';
    const bool microsoft = at[0] == '1' && (at[1] == '.' || at[1] == ',') && at[2] == '#';
    Word letters = {at + (microsoft ? 3 : 0), 0};
    for (at = letters.text; lower_case(*at) >= 'a' && lower_case(*at) <= 'z'; at++) {
        letters.length++;
    }
    if (microsoft ? !word_is_any(letters, MICROSOFT, COUNT_OF(MICROSOFT))
                  : !word_is_any(letters, STANDARD, COUNT_OF(STANDARD))) {
        return NULL;
    }
    while (!ends_word(at)) {
        at++;
    }
    return at;
}

int cursor_doubles(Cursor *cursor, double *numbers, int min_count, int max_count, Error *error) {
    int count = 0;
    for (; count < max_count && cursor_has_more(cursor); count++) {
        const char *end = scan_number(cursor->at, &numbers[count]);
        // "1.#INF" looks like a number and a comment.
        if (!end || *end == '#' || isinf((float)numbers[count])) {
            const char *special = scan_not_finite(cursor->at);
            if (!special && !end) {
                return fail_not_number(cursor, error);
            }
            if (special || isinf((float)numbers[count])) {
                numbers[count] = NAN;
            }
            end = special ? special : end;
        }
        cursor->at = end;
    }
    return check_count(cursor, count, min_count, error);
}

bool cursor_warn(const Cursor *cursor, Warnings *warnings, Error *error, const char *format, ...) {
    char text[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return strings_add(&warnings->lines, "%s:%zu: %s", cursor->path, cursor->line, text) ||
           FAIL_MEMORY(error);
}
