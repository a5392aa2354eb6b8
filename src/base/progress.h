// Reports how far a long job has got. Each part of the job is given its own range of the whole.
#pragma once

// A zeroed one reports to nobody.
typedef struct {
    void (*report)(void *context, double fraction);
    void *context;
    double start, end;
} ProgressRange;

// The part of a range between two fractions of it.
static inline ProgressRange progress_part(ProgressRange range, double from, double to) {
    const double length = range.end - range.start;
    return (ProgressRange){range.report, range.context, range.start + from * length,
                           range.start + to * length};
}

// One of `count` equal parts.
static inline ProgressRange progress_step(ProgressRange range, int index, int count) {
    return progress_part(range, (double)index / count, (double)(index + 1) / count);
}

static inline void progress_report(ProgressRange range, double fraction) {
    if (range.report) {
        range.report(range.context, range.start + fraction * (range.end - range.start));
    }
}
