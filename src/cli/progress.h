// Shows a run's progress on standard error: a bar on a terminal, and otherwise a few plain lines.
#pragma once

#include "base/buffer.h"
#include "batch/observer.h"

// A zero-initialised ProgressDisplay is ready to use.
typedef struct {
    double started, shown; // When progress started and was last shown, in monotonic seconds.
    bool terminal;
    bool bar_visible; // A progress bar is currently on the screen.
} ProgressDisplay;

// Returns an observer like console_observer that also shows progress, and erases the bar before
// printing any message.
Observer progress_display_observer(ProgressDisplay *display);

// Erases the bar from the screen until the next progress update.
void progress_display_clear(ProgressDisplay *display);

// Appends the progress line, without a newline, for `seconds` after the start. In PHASE_RUNNING the
// line has a bar and fits in `columns`, unless `columns` is 0.
void progress_display_describe(const Progress *progress, double seconds, int columns, Buffer *line);
