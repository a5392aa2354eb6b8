// How functions fail: they return false (or NULL) and fill the caller's Error. Only cli/ prints
// an error, and only main exits.
#pragma once

#include "gnomon.h"

// Short names for the public types. The statuses are the program's exit codes.
typedef gnomon_error Error;
typedef gnomon_status Status;
#define STATUS_OK GNOMON_OK
#define STATUS_DIFFERENT GNOMON_DIFFERENT
#define STATUS_INPUT GNOMON_ERROR_INPUT
#define STATUS_GL GNOMON_ERROR_GL
#define STATUS_OUTPUT GNOMON_ERROR_OUTPUT

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

// A message reads "file:place: cause; what to do", with no final newline.
void error_set(Error *error, Status status, const char *format, ...) PRINTF_LIKE(3);

// Puts "prefix: " before the message, to say where the failing step was asked for.
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

// Adds to the end of the message.
void error_append(Error *error, const char *format, ...) PRINTF_LIKE(2);

// For `return FAIL(...)`. Macros, so that static analysis sees the false.
#define FAIL(error, status, ...) (error_set(error, status, __VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL(error, STATUS_INPUT, "out of memory")
