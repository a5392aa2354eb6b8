// Help with misspelt words.
#pragma once

#include "base/error.h"

#include <stddef.h>

// Finds the candidate nearest to a word that was not recognised.
typedef struct {
    const char *word;
    const char *best; // NULL while nothing offered is near enough to be what was meant
    size_t distance;
    char choices[512]; // the first candidates, with commas between
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

// Appends `; did you mean "x"?` to the error, or else the choices.
void suggestion_explain(const Suggestion *suggestion, Error *error);
