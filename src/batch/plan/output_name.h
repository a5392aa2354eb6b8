// Where the picture of an input goes, from the pattern that -o gives.
#pragma once

#include "base/error.h"

#define NO_FRAME (-1L)

// `pattern` is a file; a pattern with {name}, and {frame} or %04d; a folder; "-"; or NULL for the
// default. A still has NO_FRAME, and counts as frame 0 in a pattern. The caller frees the result,
// which is NULL on failure.
char *output_name(const char *pattern, const char *input, long frame, Error *error);

// Its two steps: what {name} stands for, or NULL when memory runs out; and the rest.
char *output_stem(const char *input);
char *output_name_from(const char *pattern, const char *name, long frame, Error *error);

// Whether the pattern has {frame} or %04d in it.
bool output_is_numbered(const char *pattern);

// Whether the pattern puts a digit of this name right beside the frame's number.
bool output_name_runs_into_number(const char *pattern, const char *name);
