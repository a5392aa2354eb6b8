#include "base/suggestion.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { MAX_WORD_LENGTH = 48 };

static size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

// Counts insertions, deletions, substitutions and transpositions of adjacent letters, ignoring
// letter case.
static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns) {
    size_t cost[MAX_WORD_LENGTH + 1][MAX_WORD_LENGTH + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = min_size(min_size(cost[i - 1][j], cost[i][j - 1]) + 1,
                                  cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                cost[i][j] = min_size(cost[i][j], cost[i - 2][j - 2] + 1);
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
    if (typed > MAX_WORD_LENGTH || length > MAX_WORD_LENGTH) {
        return;
    }
    const size_t distance = edit_distance(suggestion->word, typed, candidate, length);
    const bool contained =
        min_size(typed, length) >= 3 &&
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
