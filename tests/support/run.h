// Runs the built program, whose path tests/run puts in $GNOMON.
#pragma once

#include "base/files/json.h"
#include "image/image.h"

typedef struct {
    int status; // The exit code, or -1 if the shell was killed.
    const char *out, *err;
    size_t out_size;
} Run;

// Runs a shell command in which `gnomon` is the built program. The result is valid until the next
// command is run.
Run run(const char *format, ...) PRINTF_LIKE(1);

// Like run, but fails the test unless the exit code is `status`.
Run expect(int status, const char *format, ...) PRINTF_LIKE(2);

// Like expect(0, ...), but every command of a pipeline must succeed (bash's pipefail). Use it when
// gnomon writes into a pipe, because sh reports only the exit code of a pipeline's last command.
Run expect_pipeline(const char *format, ...) PRINTF_LIKE(1);

// Each of these functions keeps its last three results valid.
const Image *load_png(const char *path);
json_object *parse_json(const char *text);
const char *read_text(const char *path);

// Returns the value at a JSON pointer such as "/objects/0/name". Fails the test if there is none.
json_object *json_at(json_object *root, const char *pointer);

#define number_at(root, pointer) json_object_get_double(json_at(root, pointer))
#define string_at(root, pointer) json_object_get_string(json_at(root, pointer))
