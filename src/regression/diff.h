// Compares two pictures, or two folders of them. It needs no GL.
#pragma once

#include "regression/tally.h"
#include "regression/tolerance_options.h"

typedef struct {
    const char *expected, *actual;
    // The path for the heat map, or NULL. When folders are compared, this is a folder, which
    // receives a heat map for each failure.
    const char *heat;
    const ToleranceOptions *limits;
    bool verdict_only; // Only pass or fail is needed, so FLIP is not computed.
} DiffJob;

void diff_files(const DiffJob *job, Tally *tally);

// `report_folder` and the heat maps are skipped if they are inside either compared folder.
void diff_folders(const DiffJob *job, const char *report_folder, Tally *tally);
