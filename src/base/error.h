// How functions fail: they return false (or NULL) and fill the caller's Error. Only cli/ prints
// an error, and only main exits.
#pragma once

#include <stdbool.h>

// The values are the program's exit codes.
typedef enum {
    STATUS_OK = 0,
    STATUS_DIFFERENT = 1,
    STATUS_INPUT = 2,
    STATUS_GL = 3,
    STATUS_OUTPUT = 4,
} Status;

typedef struct {
    Status status;
    char message[2048]; // "file:place: cause; what to do", with no final newline
} Error;

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

void error_set(Error *error, Status status, const char *format, ...) PRINTF_LIKE(3);

// Puts "prefix: " before the message, to say where the failing step was asked for.
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

// Adds to the end of the message.
void error_append(Error *error, const char *format, ...) PRINTF_LIKE(2);

// For `return FAIL(...)`. Macros, so that static analysis sees the false.
#define FAIL(error, status, ...) (error_set(error, status, __VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL(error, STATUS_INPUT, "out of memory")
