// The lines, words and numbers of a Stream.
#include "import/stream.h"

#include <math.h>
#include <string.h>

bool stream_next_line(Stream *stream) {
    if (stream->line == 0 && stream_need(stream, 3) && memcmp(stream->at, "\xef\xbb\xbf", 3) == 0) {
        stream->at += 3;
    }
    if (stream->after_return && stream_need(stream, 1) && *stream->at == '\n') {
        stream->at++;
    }
    size_t length = 0;
    bool ended = false;
    while (!ended && stream_need(stream, length + 1)) {
        const char *at = stream->at + length;
        while (at < stream->end && *at != '\n' && *at != '\r') {
            at++;
        }
        length = (size_t)(at - stream->at);
        ended = at < stream->end;
    }
    if (stream->failed || (!ended && length == 0)) {
        stream->word = stream->line_end;
        return false;
    }
    stream->word = stream->at;
    stream->line_end = stream->at + length;
    stream->after_return = ended && *stream->line_end == '\r';
    stream->at += length + ended;
    stream->line++;
    return true;
}

bool stream_find_word(Stream *stream) {
    while (!stream_has_word(stream)) {
        if (!stream_next_line(stream)) {
            return false;
        }
    }
    return true;
}

Word stream_word(Stream *stream) {
    const bool found = stream_has_word(stream);
    const char *start = stream->word;
    const char *at = start;
    while (found && at < stream->line_end && (unsigned char)*at > ' ') {
        at++;
    }
    stream->word = at;
    return (Word){start, (size_t)(at - start)};
}

// The number digits x 10^exponent.
typedef struct {
    int64_t digits, exponent;
    bool has_digits;
} Decimal;

// Digits after the eighteenth are below a double's precision, so they only affect the exponent.
static inline const char *scan_digits(const char *at, const char *end, Decimal *decimal,
                                      bool is_fraction) {
    for (; at < end && is_digit(*at); at++) {
        const bool fits = decimal->digits < 100000000000000000;
        decimal->digits = fits ? decimal->digits * 10 + (*at - '0') : decimal->digits;
        decimal->exponent += !fits - is_fraction;
        decimal->has_digits = true;
    }
    return at;
}

// Fortran writes the exponent of a double with a D.
static const char *scan_exponent(const char *at, const char *end, Decimal *decimal) {
    if (end - at < 2 || (lower_case(*at) != 'e' && lower_case(*at) != 'd')) {
        return at;
    }
    Decimal power = {0};
    const char *after = scan_digits(at + 1 + (at[1] == '-' || at[1] == '+'), end, &power, false);
    decimal->exponent += at[1] == '-' ? -power.digits : power.digits;
    return power.has_digits ? after : at;
}

static double value_of(Decimal decimal) {
    static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    enum { LAST = COUNT_OF(POWERS) - 1, BEYOND_DOUBLES = 400 };
    double value = (double)decimal.digits;
    int64_t left = decimal.exponent < 0 ? -decimal.exponent : decimal.exponent;
    for (left = left < BEYOND_DOUBLES ? left : BEYOND_DOUBLES; left > 0; left -= LAST) {
        const double power = POWERS[left < LAST ? left : LAST];
        value = decimal.exponent < 0 ? value / power : value * power;
    }
    return value;
}

// Recognises nan, -nan(ind), inf and Infinity, and 1.#QNAN, 1.#IND and 1.#INF from old Windows.
static bool is_not_finite(const char *at, const char *end) {
    const Word start = {at, 3};
    return end - at >= 3 && (word_is(start, "nan") || word_is(start, "inf") ||
                             (end - at >= 6 && word_is(start, "1.#")));
}

bool stream_number(Stream *stream, double *number) {
    if (!stream_has_word(stream)) {
        return STREAM_FAIL(stream, "the line has too few numbers");
    }
    const char *end = stream->line_end;
    const bool negative = *stream->word == '-';
    const char *start = stream->word + (negative | (*stream->word == '+'));
    Decimal decimal = {0};
    const char *at = scan_digits(start, end, &decimal, false);
    if (at < end && (*at == '.' || *at == ',')) {
        at = scan_digits(at + 1, end, &decimal, true);
    }
    at = scan_exponent(at, end, &decimal);
    if (decimal.has_digits &&
        (at == end || (unsigned char)*at <= ' ' || (*at == '#' && !is_not_finite(start, end)))) {
        *number = value_of(decimal) * (1 - 2 * negative);
        stream->word = at;
        return true;
    }
    const Word word = stream_word(stream);
    *number = NAN;
    return is_not_finite(start, end) ||
           STREAM_FAIL(stream, "\"%.*s\" is not a number", WORD_PRINTF_ARGS(word));
}
