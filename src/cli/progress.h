// Shows a run's progress on standard error: a bar on a terminal, and otherwise a few plain lines.
#pragma once

#include "base/buffer.h"
#include "batch/observer.h"

// A zeroed one is ready.
typedef struct {
    double started, shown; // seconds on a steady clock
    bool terminal;
    bool bar; // one is on the screen
} ProgressDisplay;

// console_observer with progress added, and the bar cleared before any message.
Observer progress_display_observer(ProgressDisplay *display);

// Takes the bar off the screen, until the next progress.
void progress_display_clear(ProgressDisplay *display);

// Appends the line for this progress, `seconds` after its start, without a newline. A running
// one has a bar and fits in `columns`, unless that is 0.
void progress_display_describe(const Progress *progress, double seconds, int columns, Buffer *line);
