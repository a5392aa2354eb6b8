// "Did you mean" suggestions for misspelt words.
#pragma once

#include "base/error.h"

#include <stddef.h>

// Finds the candidate nearest to a word that was not recognised.
typedef struct {
    const char *word;
    const char *best; // NULL until a candidate is close enough to be a likely match
    size_t distance;
    char choices[512]; // a comma-separated list of as many candidates as fit
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

// Appends `; did you mean "x"?` to the error, or the list of choices if no candidate is close.
void suggestion_explain(const Suggestion *suggestion, Error *error);
