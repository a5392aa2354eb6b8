// Compares two pictures, or two folders of them. It needs no GL.
#pragma once

#include "regression/tally.h"
#include "regression/tolerance_options.h"

typedef struct {
    const char *expected, *actual;
    const char *heat; // where the heat map goes, or for folders those of the failures; may be NULL
    const ToleranceOptions *limits;
    bool verdict_only; // nobody will look at FLIP
} DiffJob;

void diff_files(const DiffJob *job, Tally *tally);

// `report_folder` and the heat maps are passed over if they lie inside one of them.
void diff_folders(const DiffJob *job, const char *report_folder, Tally *tally);
