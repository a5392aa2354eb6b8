// Data goes to standard output, and messages to standard error.
#pragma once

#include "base/buffer.h"
#include "base/strings.h"
#include "batch/observer.h"

// Prints the error and returns its status.
Status console_fail(const Error *error);
void console_warn(const char *message);
void console_warn_all(const Strings *messages);

// Prints one line with the remark and the first few paths, or nothing if there are no paths.
void console_note_files(const char *remark, const Strings *paths);

// Prints the summary of a run of several inputs. `names` has a line for each input that failed.
void console_sum_up(size_t failed, size_t total, const char *names);

// Writes the text to standard output and frees it. A failed write is reported.
Status console_print(Buffer *text);

// Prints a run's warnings and failures.
extern const Observer console_observer;
