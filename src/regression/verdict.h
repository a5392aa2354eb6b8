// Judges a pair of pictures, for `gnomon test` and `gnomon diff` alike.
#pragma once

#include "regression/report/report.h"

// A comparison, with what is needed to show it. A zeroed one is empty.
typedef struct {
    Comparison comparison;
    Image heat;
    Buffer message;
    Result result; // points into this, the pictures and the tolerance
} Verdict;

typedef enum {
    DETAIL_NONE,     // only the verdict, which is quick
    DETAIL_FAILURES, // FLIP and a heat map too, if it fails
    DETAIL_FLIP,     // FLIP always
    DETAIL_HEAT,     // both always
} Detail;

bool verdict_create(Verdict *verdict, const char *name, const Image *expected, const Image *actual,
                    const Tolerance *tolerance, Detail detail, Error *error);
void verdict_destroy(Verdict *verdict);
